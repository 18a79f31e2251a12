import { z } from "zod";
import {
  functionSchema,
  type Job,
  type JobOptions,
  KetworkError,
  type Resolved,
  type Runtime,
  runJob,
  showValue,
} from "../../extension/index.js";
import { isList } from "../../math/lists.js";
import type { Random } from "../../math/random.js";
import { checkVector } from "./check-vector.js";
import { type Iterate, type Limits, type Surface, TrackedObjective } from "./objective.js";
import {
  Optimizer,
  type OptimizerChoice,
  type OptimizerFunction,
  optimizers,
  type SearchEnd,
  type StopReason,
} from "./optimizer.js";

export interface SearchOptions {
  readonly optimizer?: OptimizerChoice;
  /** One number for all the parameters, or one for each. */
  readonly lowerBounds?: number | ArrayLike<number>;
  readonly upperBounds?: number | ArrayLike<number>;
  readonly maxIterations?: number;
  /** A value with its gradient counts once. By default 1000 for each parameter, and at least 5000. */
  readonly maxEvaluations?: number;
  readonly onIteration?: (iterate: Iterate) => void;
  /** Writes a line to standard error after each iteration. */
  readonly verbose?: boolean;
}

/** How a search went. */
export interface SearchReport {
  readonly converged: boolean;
  readonly reason: StopReason;
  /** The name of the optimizer that ran. */
  readonly optimizer: string;
  readonly evaluations: number;
  /** The point after each iteration. */
  readonly history: Iterate[];
}

export interface Minimum extends Iterate, SearchReport {}

const bounds = z
  .custom<number | ArrayLike<number>>((value) => typeof value === "number" || isList(value), "expected numbers")
  .optional();

export const searchOptions = {
  optimizer: z.custom<OptimizerChoice>().optional(),
  lowerBounds: bounds,
  upperBounds: bounds,
  maxIterations: z.int().min(1).optional(),
  maxEvaluations: z.int().min(1).optional(),
  onIteration: functionSchema<(iterate: Iterate) => void>().optional(),
  verbose: z.boolean().optional(),
};

class FunctionOptimizer extends Optimizer {
  override readonly requiresGradients = true;

  constructor(readonly search: OptimizerFunction) {
    super();
  }
}

/** `hasGradient` says whether the caller gave one, which an optimizer must then use. */
export function openOptimizer(choice: OptimizerChoice, hasGradient: boolean, runtime?: Runtime): Resolved<Optimizer> {
  if (typeof choice === "function") {
    return {
      name: choice.name || "custom",
      instance: new FunctionOptimizer(choice as OptimizerFunction),
      release() {},
    };
  }
  const opened = optimizers.in(runtime).resolve(choice);
  if (!hasGradient || opened.instance.requiresGradients) return opened;
  opened.release();
  const cure = 'Leave `gradient` out, or choose "lbfgs" or "adam".';
  const message = `The optimizer "${opened.name}" uses no gradient. ${cure}`;
  throw new KetworkError("INVALID_OPTION", message);
}

function spread(name: string, given: number | ArrayLike<number>, length: number): number[] {
  if (typeof given === "number") return new Array<number>(length).fill(given);
  if (given.length === length) return Array.from(given);
  throw new KetworkError("INVALID_OPTION", `${name} has ${given.length} numbers, but there are ${length} parameters.`);
}

function limitsOf(options: SearchOptions, start: readonly number[]): Limits {
  const lowerBounds = spread("lowerBounds", options.lowerBounds ?? Number.NEGATIVE_INFINITY, start.length);
  const upperBounds = spread("upperBounds", options.upperBounds ?? Number.POSITIVE_INFINITY, start.length);
  for (const [index, value] of start.entries()) {
    const [lower, upper] = [lowerBounds[index], upperBounds[index]];
    if (lower < upper && lower <= value && value <= upper) continue;
    const problem = lower < upper ? `it starts at ${value}, outside them` : "the lower must be less than the upper";
    throw new KetworkError(
      "INVALID_OPTION",
      `Parameter ${index} has the bounds ${lower} and ${upper}, but ${problem}.`,
    );
  }
  const { maxIterations, verbose } = options;
  let iteration = 0;
  const onIteration = (iterate: Iterate): void => {
    if (verbose) console.error(`iteration ${++iteration}: ${iterate.value}`);
    options.onIteration?.(iterate);
  };
  // A limit on iterations that was asked for is not cut short by one on evaluations that was not.
  const usual = 1000 * Math.max(start.length, 5);
  const maxEvaluations = options.maxEvaluations ?? Math.max(usual, (maxIterations ?? 0) * (2 * start.length + 4));
  return { lowerBounds, upperBounds, maxIterations, maxEvaluations, onIteration };
}

async function endOf(found: SearchEnd, objective: TrackedObjective, start: number[]): Promise<Iterate> {
  if (typeof found !== "object" || found === null) {
    const message = `An optimizer must return { parameters, value }, but returned ${showValue(found)}.`;
    throw new KetworkError("INVALID_PLUGIN", message);
  }
  if (!found.parameters && objective.best) return objective.best;
  const parameters = checkVector(found.parameters ?? start, "The optimizer's result", start.length);
  return {
    parameters,
    value: Number.isFinite(found.value) ? Number(found.value) : await objective.valueAsync(parameters),
  };
}

export interface Search {
  readonly optimizer: Resolved<Optimizer>;
  readonly surface: Surface;
  readonly start: number[];
  readonly random: Random;
}

/** At a limit or an abort it returns the best point so far, if there is one. */
export async function runSearch(search: Search, options: SearchOptions, job: Job): Promise<Minimum> {
  const { optimizer, surface, start, random } = search;
  const objective = new TrackedObjective(surface, limitsOf(options, start), random, job);
  const report = (end: Iterate, reason: StopReason): Minimum => {
    const { evaluations, history } = objective;
    return { ...end, converged: reason === "converged", reason, optimizer: optimizer.name, evaluations, history };
  };
  const interruption = (): StopReason | undefined => (job.signal?.aborted ? "aborted" : objective.limitReached);
  try {
    const found = start.length === 0 ? {} : await optimizer.instance.search(objective, start.slice());
    return report(await endOf(found, objective, start), interruption() ?? found.reason ?? "converged");
  } catch (error) {
    const reason = interruption();
    if (reason && objective.best) return report(objective.best, reason);
    throw error;
  }
}

/** As `runJob`, but a result that the work hands back after an abort is kept. */
export async function runSolver<Result>(
  name: string,
  options: JobOptions,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  let result: Result | undefined;
  try {
    return await runJob(name, options, async (job) => {
      result = await work(job);
      return result;
    });
  } catch (error) {
    if (result !== undefined && options.signal?.aborted) return result;
    throw error;
  }
}
