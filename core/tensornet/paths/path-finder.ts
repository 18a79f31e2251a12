import { type Choice, defineExtensionPoint, type JobControl } from "../../extension/index.js";
import type { NetworkShape } from "./network-shape.js";
import type { LoosePath } from "./path.js";

/** What a path finder is asked. No extent of its network is 0. */
export interface PathProblem {
  readonly network: NetworkShape;
  /** The most elements that a tensor should have within one slice; `Infinity` if there is no limit. */
  readonly maxTensorSize: number;
  readonly minSlices: number;
  /** The search ends at whichever of the two budgets runs out first. With neither, it should be quick. */
  readonly seconds?: number;
  readonly trials?: number;
  readonly seed: number;
}

export interface FoundPath {
  /** In opt_einsum's format. */
  readonly path: LoosePath;
  /** By number. They are a proposal: modes are added until the limits hold, and needless ones are dropped. */
  readonly slicedModes?: readonly number[];
}

/** Chooses the order in which to contract a network. It need not slice, since that is done for it. */
export abstract class PathFinder {
  abstract find(problem: PathProblem): FoundPath;

  /** Override it to search without blocking the event loop. */
  async findAsync(problem: PathProblem, _control: JobControl = {}): Promise<FoundPath> {
    return this.find(problem);
  }
}

/** Each path finder's options under its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it in
export interface PathFinderOptions {}

export type PathFinderChoice = Choice<PathFinder, PathFinderOptions>;

export const pathFinders = defineExtensionPoint<PathFinder, [], PathFinderOptions>({
  name: "pathFinders",
  noun: "path finder",
  isInstance: (value) => value instanceof PathFinder,
});
