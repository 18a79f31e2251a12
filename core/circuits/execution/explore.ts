import { KetworkError } from "../../extension/errors.js";
import { reached, type Steps } from "../../extension/steps.js";
import { Random } from "../../math/random.js";
import { customNameCheckOf } from "../noise/noise-model.js";
import { Branch, type Traced, type Tree } from "./branch.js";
import type { Execution } from "./execute.js";

/** The most branches that an exact answer may add up. */
const MAX_EXACT_BRANCHES = 65_536;

/** What the waiting snapshots may take together, so that peak memory stays near that of one large state. */
export const SNAPSHOT_BYTES = 64 * 2 ** 20;

/** No branch is made for an outcome less likely than this, which may be no more than rounding. */
const NEGLIGIBLE_PROBABILITY = 1e-14;

/**
 * Where one side is negligible, the whole weight goes one way, drawn from a fixed stream. Always taking the likelier
 * way would never leave a repeat-until-success loop.
 */
function exactSplitter(): Tree<unknown>["split"] {
  let random: Random | undefined;
  return (weight, chanceOfOne) => {
    if (weight * Math.min(chanceOfOne, 1 - chanceOfOne) >= NEGLIGIBLE_PROBABILITY) return weight * chanceOfOne;
    random ??= new Random(0);
    return random.uniform() < chanceOfOne ? weight : 0;
  };
}

/**
 * Visits each distinct branch of a program, depth first. The weights are `shots`, split at random; or without them,
 * exact probabilities. A branch's weight is final once the visitor has simulated all that it wants of it.
 */
export function* explore<Value>(
  execution: Execution<Value>,
  shots: number | undefined,
  visit: (branch: Branch<Value>, traced: Traced<Value>) => Steps<void>,
): Steps<void> {
  const waiting: Branch<Value>[] = [];
  let numBranches = 1;
  const tree: Tree<Value> = {
    execution,
    split: shots === undefined ? exactSplitter() : (weight, chance) => execution.random.binomial(weight, chance),
    hasRoomFor(state) {
      const { bytesFor } = execution.backend.capabilities;
      if (!bytesFor) return true;
      const taken = waiting.reduce((sum, branch) => sum + (branch.state ? bytesFor(branch.state.numQubits) : 0), 0);
      return taken + bytesFor(state.numQubits) <= SNAPSHOT_BYTES;
    },
    defer(branch) {
      waiting.push(branch);
      if (++numBranches <= MAX_EXACT_BRANCHES || shots !== undefined) return;
      const cause = `The program's measurements and resets make over ${MAX_EXACT_BRANCHES} branches`;
      throw new KetworkError("LIMIT_EXCEEDED", `${cause}, too many for an exact answer. Give \`shots\`.`);
    },
  };
  // Those of a program that is known whole were checked before it began.
  const customNames = execution.outline.liveKernel && execution.noise && customNameCheckOf(execution.noise);
  const total = shots ?? 1;
  let done = 0;
  let branch: Branch<Value> | undefined = new Branch(tree, total);
  try {
    for (; branch; branch = waiting.pop()) {
      const traced = yield* branch.trace();
      customNames?.see(traced.circuit);
      // Any branch that splits off later has the same program as this one.
      if (waiting.length === 0 && shots === undefined) customNames?.requireAllMet();
      if (waiting.length === 0) customNames?.requireNoMisspelling();
      yield* visit(branch, traced);
      execution.addBranch(branch.weight, branch.state?.discardedWeight);
      branch.dispose();
      done += branch.weight;
      if (waiting.length > 0) yield reached(done / total);
    }
  } finally {
    branch?.dispose();
    for (const abandoned of waiting) abandoned.dispose();
  }
}
