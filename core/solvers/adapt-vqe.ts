import { z } from "zod";
import { splitFinalMeasurements } from "../circuits/analysis.js";
import { type Circuit, checkedCircuit } from "../circuits/circuit.js";
import { type Program, toCircuit } from "../circuits/kernels/kernel.js";
import { checkOptions, functionSchema, type Job, runStepsAsync } from "../extension/index.js";
import { maxNorm, norm } from "../math/vectors.js";
import type { Operator } from "../operators/operator.js";
import { linearAnsatz, type SizedAnsatz } from "./ansatz/ansatz.js";
import { type Estimator, withEstimator } from "./estimator.js";
import { Landscape } from "./landscape.js";
import { type ObserveGradientOptions, observeGradientOptions } from "./observe-gradient.js";
import { type OperatorPool, type OperatorPoolChoice, operatorPools } from "./operator-pool.js";
import type { OptimizerChoice, StopReason } from "./optimization/optimizer.js";
import { runSolver, searchOptions } from "./optimization/search.js";
import { PoolSlopes } from "./pool-slopes.js";
import { descend, type VqeResult } from "./vqe.js";

export interface AdaptIteration {
  /** The place in the pool of the operator that was added. */
  readonly poolIndex: number;
  /** The norm of the pool's gradients before it was. */
  readonly gradNorm: number;
  readonly energy: number;
  readonly parameters: number[];
}

export interface AdaptVqeOptions extends ObserveGradientOptions {
  /** For each optimization, with the defaults of `vqe`. */
  readonly optimizer?: OptimizerChoice;
  /** It has converged when the norm of the pool's gradients is less; 1e-4 by default. */
  readonly gradNormTolerance?: number;
  /** The most operators; 100 by default. */
  readonly maxIterations?: number;
  /** The most evaluations in each optimization. */
  readonly maxEvaluations?: number;
  /** Whether each optimization starts from the parameters of the last, as it does by default, or from zeros. */
  readonly warmStart?: boolean;
  readonly onIteration?: (iteration: AdaptIteration) => void;
  /** Writes a line to standard error for each operator that is added. */
  readonly verbose?: boolean;
}

export interface AdaptVqeResult {
  readonly energy: number;
  readonly parameters: number[];
  /** In the order in which they are applied. */
  readonly operators: Operator[];
  /** The initial state and the operators; `ansatz(parameters)` is the circuit that was found. */
  readonly ansatz: SizedAnsatz;
  readonly converged: boolean;
  /** "stalled" if the best operator did not lower the energy, which is how a run by shots ends. */
  readonly reason: StopReason;
  /** Those of all the optimizations together. */
  readonly evaluations: number;
  readonly history: AdaptIteration[];
  readonly backend: string;
}

const schema = z.object({
  ...observeGradientOptions,
  optimizer: searchOptions.optimizer,
  maxEvaluations: searchOptions.maxEvaluations,
  verbose: searchOptions.verbose,
  gradNormTolerance: z.number().min(0).default(1e-4),
  maxIterations: z.int().min(0).default(100),
  warmStart: z.boolean().default(true),
  onIteration: functionSchema<(iteration: AdaptIteration) => void>().optional(),
});

/** Slopes that differ by less than this share are equal but for rounding, and the first of them is taken. */
const TIE = 1e-9;

class Adaptation {
  readonly #start: Circuit;
  readonly #pool: OperatorPool;
  readonly #slopes: PoolSlopes;
  readonly #estimator: Estimator;
  readonly #options: z.output<typeof schema>;
  readonly #history: AdaptIteration[] = [];
  #ansatz: SizedAnsatz;
  #best = { energy: Number.NaN, parameters: [] as number[] };
  #evaluations = 0;

  constructor(start: Circuit, pool: OperatorPool, estimator: Estimator, options: z.output<typeof schema>) {
    this.#start = start;
    this.#pool = pool;
    this.#slopes = new PoolSlopes(pool, start.numQubits, estimator.comm);
    this.#estimator = estimator;
    this.#options = options;
    this.#ansatz = linearAnsatz(start, []);
  }

  async run(job: Job): Promise<AdaptVqeResult> {
    // With no parameters this only evaluates the energy, but a wrong optimizer or gradient is refused now.
    this.#best = await this.#optimize(this.#ansatz, [], job);
    let reason: StopReason | undefined;
    try {
      while (reason === undefined) reason = await this.#grow(job);
    } catch (error) {
      if (!job.signal?.aborted) throw error;
      reason = "aborted";
    }
    return {
      energy: this.#best.energy,
      parameters: this.#best.parameters,
      operators: this.#history.map(({ poolIndex }) => this.#pool[poolIndex]),
      ansatz: this.#ansatz,
      converged: reason === "converged",
      reason,
      evaluations: this.#evaluations,
      history: this.#history,
      backend: this.#estimator.backendName,
    };
  }

  /** Adds one operator, or says why not. */
  async #grow(job: Job): Promise<StopReason | undefined> {
    const { gradNormTolerance, maxIterations, warmStart, onIteration, verbose } = this.#options;
    const slopes = await runStepsAsync(this.#slopes.after(this.#ansatz(this.#best.parameters), this.#estimator), job);
    const gradNorm = norm(slopes);
    if (gradNorm < gradNormTolerance || gradNorm === 0) return "converged";
    if (this.#history.length === maxIterations) return "max-iterations";
    const steepest = maxNorm(slopes);
    const poolIndex = slopes.findIndex((slope) => Math.abs(slope) >= (1 - TIE) * steepest);

    const chosen = [...this.#history.map((iteration) => iteration.poolIndex), poolIndex];
    const ansatz = linearAnsatz(
      this.#start,
      chosen.map((index) => this.#slopes.rotations(index)),
    );
    const start = warmStart ? [...this.#best.parameters, 0] : chosen.map(() => 0);
    const { energy, parameters, reason } = await this.#optimize(ansatz, start, job);
    if (!(energy < this.#best.energy)) return reason === "aborted" ? reason : "stalled";

    const iteration = { poolIndex, gradNorm, energy, parameters };
    [this.#ansatz, this.#best] = [ansatz, iteration];
    this.#history.push(iteration);
    if (verbose && this.#estimator.comm.rank === 0) {
      console.error(`operator ${poolIndex}, at gradient norm ${gradNorm}: ${energy}`);
    }
    onIteration?.(iteration);
    job.onProgress(this.#history.length / maxIterations);
    return undefined;
  }

  async #optimize(ansatz: SizedAnsatz, parameters: number[], job: Job): Promise<VqeResult> {
    const { optimizer, gradient, runtime, maxEvaluations, gradNormTolerance } = this.#options;
    const landscape = new Landscape(ansatz, this.#estimator, { parameters }, this.#options);
    const quietJob: Job = { signal: job.signal, onProgress() {}, checkpoint: () => job.checkpoint() };
    // What is left of the ansatz's own gradient shows in the pool's, so it must be well under the tolerance.
    const lbfgs = { name: "lbfgs", gradientTolerance: gradNormTolerance / 100 };
    try {
      const result = await descend(
        landscape,
        parameters,
        { optimizer, gradient, runtime, maxEvaluations },
        quietJob,
        lbfgs,
      );
      this.#evaluations += result.evaluations;
      return result;
    } finally {
      landscape.dispose();
    }
  }
}

/**
 * Grows an ansatz from a pool: it adds exp(iθG), or exp(θA) for an anti-Hermitian A, for the operator with the
 * steepest gradient, and optimizes all the parameters again. An abort gives the best ansatz so far.
 */
export async function adaptVqe(
  initialState: Program,
  hamiltonian: Operator,
  pool: OperatorPoolChoice,
  options?: AdaptVqeOptions,
): Promise<AdaptVqeResult> {
  const checked = checkOptions(schema, options, "adaptVqe");
  const operators = operatorPools.in(checked.runtime).resolve(pool).instance;
  const traced = toCircuit(initialState);
  const circuit = checkedCircuit({ ...traced, operations: splitFinalMeasurements(traced.operations, false).body });
  const problem = { name: "adaptVqe", example: { circuit }, hamiltonian, inputs: { pool: operators } };
  return withEstimator(problem, checked, (estimator) =>
    runSolver("adaptVqe", checked, (job) => new Adaptation(circuit, operators, estimator, checked).run(job)),
  );
}
