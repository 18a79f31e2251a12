import { type Communicator, type JobDescription, shareJob } from "../../comm/index.js";
import { type JobOptions, runJob, runStepsAsync, type Steps } from "../../extension/index.js";
import type { NetworkShape } from "../paths/index.js";
import { sizeOf } from "../paths/network-shape.js";
import type { Numbers } from "./engine.js";
import { fitToMemory, type Planned, type PlanningSettings, searchPath } from "./planning.js";

/** Runs a job on every rank, once they agree on its description. `stepsOn` gets a communicator for this job alone. */
export function runOnRanks<Result>(
  comm: Communicator,
  description: JobDescription,
  options: JobOptions,
  stepsOn: (comm: Communicator) => Steps<Result>,
): Promise<Result> {
  return shareJob(comm, description, options, (shared) =>
    runJob(description.name, options, (job) => runStepsAsync(stepsOn(shared.comm), job)),
  );
}

/** What ranks must agree on to arrive at one plan. */
export function planningInputs(network: NetworkShape, settings: PlanningSettings): Record<string, unknown> {
  const { type, constants, memoryLimit, minSlices, slicedModes, path } = settings;
  return { expression: network, options: { type, constants, memoryLimit, minSlices, slicedModes, path } };
}

/** One plan for all ranks, which by default has a slice for each. */
export function* planOnRanks(
  comm: Communicator,
  network: NetworkShape,
  settings: PlanningSettings,
  progress: readonly [number, number],
): Steps<Planned> {
  const mostSlices = Math.max(sizeOf(network.extents.keys(), network.extents), 1);
  const minSlices = settings.minSlices ?? (settings.slicedModes ? 1 : Math.min(comm.size, mostSlices));
  const plan = yield* searchPath(network, { ...settings, minSlices, comm }, progress);
  return yield* fitToMemory(network, plan, settings);
}

/** In place. */
export function* addOverRanks(comm: Communicator, results: readonly Numbers[]): Steps<void> {
  if (comm.size === 1) return;
  for (const data of results) {
    yield { run: () => comm.allReduce(data), runAsync: ({ signal }) => comm.allReduceAsync(data, { signal }) };
  }
}
