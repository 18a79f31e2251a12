import { type Choice, defineExtensionPoint } from "../../extension/index.js";
import type { Objective } from "./objective.js";

/** `stalled`: the method found no better point, though its test of convergence did not hold. */
export type StopReason = "converged" | "stalled" | "max-iterations" | "max-evaluations" | "aborted";

/** Where a search ended. Without `parameters` it is the best point evaluated, and without `reason`, it converged. */
export interface SearchEnd {
  readonly parameters?: ArrayLike<number>;
  /** The value at `parameters`; it is evaluated if it is left out. */
  readonly value?: number;
  readonly reason?: StopReason;
}

/** A plain function that stands in for an optimizer. */
export type OptimizerFunction = (objective: Objective, start: number[]) => SearchEnd | Promise<SearchEnd>;

/** Looks for a minimum. It keeps nothing from one search to the next. */
export abstract class Optimizer {
  /** Whether it asks the objective for gradients. */
  readonly requiresGradients: boolean = false;

  /** The objective throws to end the search at a limit or an abort, so let what it throws pass. */
  abstract search(objective: Objective, start: number[]): SearchEnd | Promise<SearchEnd>;
}

/** Each optimizer's options under its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it in
export interface OptimizerOptions {}

export type OptimizerChoice = Choice<Optimizer | OptimizerFunction, OptimizerOptions>;

export const optimizers = defineExtensionPoint<Optimizer, [], OptimizerOptions>({
  name: "optimizers",
  noun: "optimizer",
  isInstance: (value) => value instanceof Optimizer,
});
