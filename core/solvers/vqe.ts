import { z } from "zod";
import { checkOptions, type Job, KetworkError } from "../extension/index.js";
import { numberList } from "../math/lists.js";
import type { Operator } from "../operators/operator.js";
import { type Ansatz, knownAngles, type SizedAnsatz } from "./ansatz/ansatz.js";
import type { Evaluation, Landscape } from "./landscape.js";
import { type ObserveGradientOptions, observeGradientOptions, withLandscape } from "./observe-gradient.js";
import { checkVector } from "./optimization/check-vector.js";
import type { OptimizerChoice } from "./optimization/optimizer.js";
import {
  openOptimizer,
  runSearch,
  runSolver,
  type SearchOptions,
  type SearchReport,
  searchOptions,
} from "./optimization/search.js";

/** The optimizer is by default "lbfgs" if a gradient is named or the adjoint method can be used, and else "cobyla". */
export interface VqeOptions extends ObserveGradientOptions, SearchOptions {
  /** Needed unless Ketwork built the ansatz; those start from zeros. */
  readonly initialParameters?: ArrayLike<number>;
}

export interface VqeResult extends SearchReport {
  readonly energy: number;
  readonly parameters: number[];
  /** The name of the gradient that ran, if any did. */
  readonly gradientMethod: string | undefined;
  readonly backend: string;
  /** Every run of the ansatz, in order. */
  readonly iterationData: Evaluation[];
}

export const vqeOptions = { ...observeGradientOptions, ...searchOptions, initialParameters: numberList.optional() };

const schema = z.object(vqeOptions);

/** `lbfgs` is the choice for where that is the default. */
export async function descend(
  landscape: Landscape,
  start: number[],
  options: VqeOptions,
  job: Job,
  lbfgs: OptimizerChoice = "lbfgs",
): Promise<VqeResult> {
  const { estimator } = landscape;
  const hasGradient = options.gradient !== undefined;
  const choice = options.optimizer ?? (hasGradient || landscape.defaultGradient() === "adjoint" ? lbfgs : "cobyla");
  const optimizer = openOptimizer(choice, hasGradient, options.runtime);
  try {
    const search = { optimizer, surface: landscape, start, random: estimator.random };
    const verbose = options.verbose && estimator.comm.rank === 0;
    const { value, ...report } = await runSearch(search, { ...options, verbose }, job);
    const { gradientName: gradientMethod, evaluations: iterationData } = landscape;
    return { energy: value, ...report, gradientMethod, backend: estimator.backendName, iterationData };
  } finally {
    optimizer.release();
  }
}

function startOf(ansatz: Ansatz, given: VqeOptions["initialParameters"]): number[] {
  if (given !== undefined) return checkVector(given, "initialParameters");
  if (knownAngles(ansatz)) return new Array<number>((ansatz as SizedAnsatz).numParameters).fill(0);
  throw new KetworkError("INVALID_OPTION", "vqe needs `initialParameters`, one for each parameter of the ansatz.");
}

/** Minimizes the expectation of a Hamiltonian over an ansatz's parameters. An abort gives the best point so far. */
export async function vqe(ansatz: Ansatz, hamiltonian: Operator, options?: VqeOptions): Promise<VqeResult> {
  const checked = checkOptions(schema, options, "vqe");
  const parameters = startOf(ansatz, checked.initialParameters);
  return withLandscape("vqe", { ansatz, hamiltonian, parameters }, checked, (landscape) =>
    runSolver("vqe", checked, (job) => descend(landscape, parameters, checked, job)),
  );
}
