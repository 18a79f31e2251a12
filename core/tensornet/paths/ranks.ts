import {
  type Communicator,
  type JobDescription,
  resolveComm,
  shareJob,
  shareJobSync,
  shareOf,
} from "../../comm/index.js";
import type { Job } from "../../extension/index.js";
import { perform, runSteps, runStepsAsync, type Steps } from "../../extension/index.js";
import { deriveSeed } from "../../math/index.js";
import type { NetworkShape } from "./network-shape.js";
import { type PathPlan, type PlanSettings, planAlone } from "./plan.js";

function describe(network: NetworkShape, settings: PlanSettings): JobDescription {
  const { seed, seconds, trials, path, slicedModes, memoryLimit, minSlices, elementBytes } = settings;
  const inputs = { network, seconds, trials, path, slicedModes, memoryLimit, minSlices, elementBytes };
  return { name: "the path search", inputs, seed };
}

/** Rank 0 keeps the seed, so that without `trials` more ranks only add to what one would try. */
function ownShare(settings: PlanSettings, comm: Communicator): PlanSettings {
  const { seed = 0, trials } = settings;
  const { start, end } = shareOf(trials ?? 0, comm);
  return {
    ...settings,
    seed: comm.rank === 0 ? seed : deriveSeed(seed, comm.rank),
    trials: trials && Math.max(end - start, 1),
  };
}

/** The lowest rank wins a tie. */
function cheapestRank(costs: readonly number[]): number {
  return costs.reduce((best, cost, rank) => (cost < costs[best] ? rank : best), 0);
}

function* planTogether(network: NetworkShape, settings: PlanSettings, comm: Communicator): Steps<PathPlan> {
  const plan = yield* planAlone(network, ownShare(settings, comm));
  const costs = yield* perform({
    run: () => comm.allGatherValues(plan.info.cost),
    runAsync: ({ signal }) => comm.allGatherValuesAsync(plan.info.cost, { signal }),
  });
  const root = cheapestRank(costs);
  return yield* perform({
    run: () => comm.broadcastValue(plan, { root }),
    runAsync: ({ signal }) => comm.broadcastValueAsync(plan, { root, signal }),
  });
}

/** Finds a path, or takes the given one, and slices it. The settings have passed `pathOptions`. */
export function planPath(network: NetworkShape, settings: PlanSettings = {}): PathPlan {
  const ranks = resolveComm(settings.comm, settings.runtime);
  if (ranks.size === 1) return runSteps(planAlone(network, settings));
  return shareJobSync(ranks, describe(network, settings), ({ comm }) =>
    runSteps(planTogether(network, settings, comm)),
  );
}

export async function planPathAsync(network: NetworkShape, settings: PlanSettings, job: Job): Promise<PathPlan> {
  const ranks = resolveComm(settings.comm, settings.runtime);
  if (ranks.size === 1) return runStepsAsync(planAlone(network, settings), job);
  return shareJob(ranks, describe(network, settings), job, ({ comm }) =>
    runStepsAsync(planTogether(network, settings, comm), job),
  );
}
