import { KetworkError, perform, type Steps } from "../../extension/index.js";
import {
  type NetworkShape,
  type PathInfo,
  type PathPlan,
  type PathSettings,
  planPath,
  planPathAsync,
} from "../paths/index.js";
import { compile, type Program } from "./compile.js";
import { bytesOf, type ElementType } from "./engine.js";

export interface PlanningSettings extends PathSettings {
  readonly type: ElementType;
  readonly constants?: readonly number[];
  readonly gradientsOf?: readonly number[];
}

export interface Planned {
  readonly plan: PathPlan;
  readonly program: Program;
}

/** `progress` is the part of the whole job that the search is. */
export function searchPath(
  network: NetworkShape,
  settings: PlanningSettings,
  progress?: readonly [number, number],
): Steps<PathPlan> {
  const request = { ...settings, elementBytes: bytesOf(settings.type) };
  return perform({
    run: () => planPath(network, request),
    runAsync: ({ signal, onProgress = () => {} }, job) =>
      planPathAsync(network, request, { signal, onProgress, checkpoint: () => job.checkpoint() }),
    progress,
  });
}

/** The same path and slices, and further slices if the limits need them. */
export function* retrace(
  network: NetworkShape,
  info: Pick<PathInfo, "path" | "slicedModes" | "pathFinder">,
  settings: PlanningSettings,
): Steps<PathPlan> {
  const { type, memoryLimit } = settings;
  const plan = yield* searchPath(network, { type, memoryLimit, path: info.path, slicedModes: info.slicedModes });
  return { ...plan, info: { ...plan.info, pathFinder: info.pathFinder } };
}

/**
 * Compiles a plan so that its workspace is within `memoryLimit`. A plan's `peakMemory` knows nothing of intermediates
 * that are kept, or of gaps between tensors, so where those break the limit it keeps none, and then slices further.
 */
export function* fitToMemory(network: NetworkShape, first: PathPlan, settings: PlanningSettings): Steps<Planned> {
  const { type, constants = [], gradientsOf, memoryLimit = Infinity } = settings;
  for (let plan = first; ; ) {
    let needed = 0;
    for (const keepsIntermediates of [true, false]) {
      const program = compile(network, plan, { constants, keepsIntermediates, gradientsOf });
      needed = program.workspace * bytesOf(type);
      if (needed <= memoryLimit || memoryLimit === Infinity) return { plan, program };
    }
    try {
      plan = yield* retrace(network, plan.info, { type, memoryLimit: plan.info.peakMemory - 1 });
    } catch (cause) {
      if (!(cause instanceof KetworkError && cause.code === "OUT_OF_MEMORY")) throw cause;
      const message = `However it is sliced, this path needs ${needed} bytes. Raise memoryLimit from ${memoryLimit}.`;
      throw new KetworkError("OUT_OF_MEMORY", message, { cause });
    }
  }
}
