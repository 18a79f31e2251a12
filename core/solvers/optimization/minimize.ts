import { z } from "zod";
import {
  checkOptions,
  functionSchema,
  type JobOptions,
  jobOptions,
  KetworkError,
  perform,
  type Steps,
  showValue,
} from "../../extension/index.js";
import { Random, randomSeed } from "../../math/random.js";
import { checkVector } from "./check-vector.js";
import type { Surface } from "./objective.js";
import { type Minimum, openOptimizer, runSearch, runSolver, type SearchOptions, searchOptions } from "./search.js";

type Callback<Result> = (parameters: number[]) => Result | Promise<Result>;

export interface MinimizeOptions extends SearchOptions, JobOptions {
  /** With it the optimizer is "lbfgs" by default, and without it "cobyla". */
  readonly gradient?: Callback<ArrayLike<number>>;
  readonly seed?: number;
}

const schema = z.object({
  ...searchOptions,
  ...jobOptions,
  gradient: functionSchema<Callback<ArrayLike<number>>>().optional(),
  seed: z.int().min(0).optional(),
});

function call<Result>(callback: Callback<Result>, parameters: number[]): Steps<Result> {
  const run = (): Result => {
    const result = callback(parameters);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new KetworkError("UNSUPPORTED", "The function is asynchronous, so the optimizer must use the Async forms.");
  };
  return perform({ run, runAsync: async () => callback(parameters) });
}

function surfaceOf(value: Callback<number>, gradient: MinimizeOptions["gradient"]): Surface {
  const surface: Surface = { value: (parameters) => call(value, parameters) };
  if (!gradient) return surface;
  return {
    ...surface,
    *valueAndGradient(parameters) {
      const height = yield* call(value, parameters.slice());
      return { value: height, gradient: checkVector(yield* call(gradient, parameters), "The gradient") };
    },
  };
}

/** Looks for a local minimum of any function, plain or asynchronous. */
export async function minimize(
  value: Callback<number>,
  initialParameters: ArrayLike<number>,
  options?: MinimizeOptions,
): Promise<Minimum> {
  const checked = checkOptions(schema, options, "minimize");
  if (typeof value !== "function") {
    throw new KetworkError("INVALID_ARGUMENT", `minimize takes a function, but got ${showValue(value)}.`);
  }
  const start = checkVector(initialParameters, "initialParameters");
  const { gradient, runtime, seed = randomSeed() } = checked;
  const optimizer = openOptimizer(checked.optimizer ?? (gradient ? "lbfgs" : "cobyla"), Boolean(gradient), runtime);
  try {
    const search = { optimizer, surface: surfaceOf(value, gradient), start, random: new Random(seed) };
    return await runSolver("minimize", checked, (job) => runSearch(search, checked, job));
  } finally {
    optimizer.release();
  }
}
