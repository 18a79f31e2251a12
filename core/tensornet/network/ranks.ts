import { perform, runStepsAsync, type Steps } from "../../circuits/execution/steps.js";
import { type Communicator, type JobDescription, shareJob } from "../../comm/index.js";
import { type JobOptions, runJob } from "../../extension/index.js";
import type { NetworkShape } from "../paths/index.js";
import { sizeOf } from "../paths/network-shape.js";
import type { Numbers } from "./engine.js";
import { fitToMemory, type Planned, type PlanningSettings, retrace, searchPath } from "./planning.js";

/** Runs a job on every rank, once they agree on its description. `stepsOn` gets a communicator for this job alone. */
export function runOnRanks<Result>(
  comm: Communicator,
  description: JobDescription,
  options: JobOptions,
  stepsOn: (comm: Communicator) => Steps<Result>,
): Promise<Result> {
  return runJob(description.name, options, (job) =>
    shareJob(comm, description, job, (shared) => runStepsAsync(stepsOn(shared.comm), job)),
  );
}

/** What ranks must agree on to arrive at one plan. */
export function planningInputs(network: NetworkShape, settings: PlanningSettings): Record<string, unknown> {
  const { type, constants, memoryLimit, minSlices, slicedModes, path } = settings;
  return { expression: network, options: { type, constants, memoryLimit, minSlices, slicedModes, path } };
}

/** Each rank searches from a seed of its own, and all take the cheapest plan. By default each has a slice or more. */
export function* planOnRanks(
  comm: Communicator,
  network: NetworkShape,
  settings: PlanningSettings,
  progress: readonly [number, number],
): Steps<Planned> {
  if (comm.size === 1) return yield* fitToMemory(network, yield* searchPath(network, settings, progress), settings);
  const mostSlices = Math.max(sizeOf(network.extents.keys(), network.extents), 1);
  const minSlices = settings.minSlices ?? (settings.slicedModes ? 1 : Math.min(comm.size, mostSlices));
  const seed = ((settings.seed ?? 0) + comm.rank) % Number.MAX_SAFE_INTEGER;
  const { info } = yield* searchPath(network, { ...settings, minSlices, seed }, progress);
  const found = yield* perform({
    run: () => comm.allGatherValues(info),
    runAsync: ({ signal }) => comm.allGatherValuesAsync(info, { signal }),
  });
  const best = found.reduce((cheapest, other) => (other.cost < cheapest.cost ? other : cheapest));
  return yield* fitToMemory(network, yield* retrace(network, best, settings), settings);
}

/** In place. */
export function* addOverRanks(comm: Communicator, results: readonly Numbers[]): Steps<void> {
  if (comm.size === 1) return;
  for (const data of results) {
    yield { run: () => comm.allReduce(data), runAsync: ({ signal }) => comm.allReduceAsync(data, { signal }) };
  }
}
