import { z } from "zod";
import { checkOptions, type JobControl, KetworkError, reached, type Steps } from "../../extension/index.js";
import { Circuit } from "../circuit.js";
import type { BoundKernel } from "../kernels/kernel.js";
import { MAX_LISTED_SHOTS, shuffledShots } from "../results/shots.js";
import {
  type Execution,
  type ExecutionOptions,
  execute,
  executeAsync,
  optionSchemas,
  type Primitive,
} from "./execute.js";
import { explore } from "./explore.js";

export interface RunOptions extends ExecutionOptions {
  /** 100 by default. */
  readonly shots?: number;
}

/** What the kernel returned in each shot. Shots that took the same branch share one value. */
export type RunResult<Value> = Value[] & {
  readonly backend: string;
  /** The share of the weight that truncation dropped, as a mean over shots; undefined if nothing truncates. */
  readonly discardedWeight?: number;
  /** This process among those that ran the job together: 0 of 1, unless the backend is distributed. */
  readonly rank: number;
  readonly numRanks: number;
};

const schemas = optionSchemas({ shots: z.int().min(1).max(MAX_LISTED_SHOTS).default(100) });

function running<Value>(kernel: BoundKernel<Value>, shots: number): Primitive<Value, RunResult<Value>> {
  if (kernel instanceof Circuit) {
    throw new KetworkError("INVALID_ARGUMENT", "A Circuit returns nothing to run. Use sample(circuit).sequence().");
  }
  function* steps(execution: Execution<Value>): Steps<RunResult<Value>> {
    const values: Value[] = [];
    const counts: number[] = [];
    let done = 0;
    yield* explore(execution, shots, function* ({ weight }, { result }) {
      values.push(result as Value);
      counts.push(weight);
      done += weight;
      yield reached(done / shots);
    });
    const results = shuffledShots(values, counts, execution.random.seed());
    // Not enumerable, so that the result compares, spreads and prints as a plain array.
    for (const [name, value] of Object.entries(execution.origin)) Object.defineProperty(results, name, { value });
    return results as RunResult<Value>;
  }
  return { name: "run", needsState: false, shots, steps };
}

/** Runs a kernel shot by shot, and lists what it returns. */
export function run<Value>(kernel: BoundKernel<Value>, options?: RunOptions): RunResult<Value> {
  const checked = checkOptions(schemas.plain, options, "run");
  return execute(running(kernel, checked.shots), kernel, checked);
}

export async function runAsync<Value>(
  kernel: BoundKernel<Value>,
  options?: RunOptions & JobControl,
): Promise<RunResult<Value>> {
  const checked = checkOptions(schemas.async, options, "runAsync");
  return executeAsync(running(kernel, checked.shots), kernel, checked);
}
