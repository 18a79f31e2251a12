import { splitFinalMeasurements } from "../circuits/analysis.js";
import type { Backend } from "../circuits/backend.js";
import type { Circuit } from "../circuits/circuit.js";
import type { Derivatives, Differentiator, StatePreparation } from "../circuits/differentiator.js";
import { openWorkload } from "../circuits/execution/execute.js";
import {
  type ObserveOptions,
  observe,
  observeAsync,
  observedInputs,
  observeSchemas,
} from "../circuits/execution/observe.js";
import { currentTarget } from "../circuits/execution/platform.js";
import type { Outline } from "../circuits/kernels/kernel.js";
import type { Operation } from "../circuits/operations.js";
import type { ObserveResult } from "../circuits/results/observe-result.js";
import type { StateOperation } from "../circuits/simulation-state.js";
import { type Communicator, joinJob, resolveComm, type SharedJob, shareJob } from "../comm/index.js";
import { type JobControl, KetworkError, perform, type Resolved, type Steps } from "../extension/index.js";
import { Random } from "../math/random.js";
import { checkObservableFits, type Observable, toObservable } from "../operators/observable.js";
import type { Operator } from "../operators/operator.js";
import type { PauliWords } from "../operators/pauli-words.js";
import { shareOfTerms } from "../operators/shares.js";

/** The options of `observeAsync`, to spread into a solver's schema. */
export const estimatorOptions = observeSchemas.async.shape;

export interface Estimate {
  readonly energy: number;
  /** The counts in each basis, if the energy is from shots. */
  readonly result?: ObserveResult;
}

function isPure(operation: Operation): operation is StateOperation {
  return "controls" in operation || operation.kind === "initialize" || operation.kind === "barrier";
}

function checkEnergy(energy: number): number {
  if (Number.isFinite(energy)) return energy;
  throw new KetworkError(
    "INVALID_ARGUMENT",
    `The energy came out as ${energy}. Check the Hamiltonian's scale and the backend.`,
  );
}

/** One Hamiltonian on one backend, for the length of a solver's run. */
export class Estimator {
  readonly shots: number | undefined;
  /** The source of all the run's randomness. */
  readonly random: Random;
  /** The ranks that share the run. All of them get the same numbers, and so take the same steps. */
  readonly comm: Communicator;
  readonly #hamiltonian: Operator;
  readonly #observable: Observable;
  readonly #options: ObserveOptions;
  readonly #backend: Resolved<Backend>;
  /** For this rank's share of the terms. */
  #differentiator?: Differentiator;

  /** `example` is a program like those to come, by which "auto" chooses. */
  constructor(example: Outline, hamiltonian: Operator, options: ObserveOptions, { comm, seed }: SharedJob) {
    const { backend = currentTarget(), noise, shots, qpuId, runtime } = options;
    this.comm = comm;
    this.shots = shots;
    this.#hamiltonian = hamiltonian;
    this.#observable = toObservable(hamiltonian);
    this.#options = { backend, noise, shots, qpuId, runtime };
    this.#backend = openWorkload(example, backend, { needsState: shots === undefined, shots }, this.#options);
    const { comm: backendComm } = this.#backend.instance;
    const needsSeed = options.seed === undefined && backendComm !== undefined && backendComm.size > 1;
    this.random = new Random(needsSeed ? joinJob(backendComm, { name: "a solver" }).seed : seed);
  }

  get backendName(): string {
    return this.#backend.name;
  }

  /** The options of one more job on this backend, with a seed of its own. */
  nextOptions(): ObserveOptions {
    return { ...this.#options, seed: this.random.seed() };
  }

  /** Why the adjoint method cannot serve this program; undefined if it can. */
  adjointRefusal({ circuit, liveKernel }: Outline): string | undefined {
    if (this.shots !== undefined) return "it is exact, and takes no `shots`";
    if (this.#options.noise) return "it takes no `noise`";
    if (!this.#backend.instance.createDifferentiator) return `the backend "${this.backendName}" does not have it`;
    const { maxQubits, bytesFor } = this.#backend.instance.capabilities;
    if (bytesFor && circuit.numQubits >= maxQubits) return "it needs two states, and there is memory for one";
    const isUnitary = !liveKernel && splitFinalMeasurements(circuit.operations, false).body.every(isPure);
    return isUnitary ? undefined : "the ansatz has a measurement, a reset, a condition or a channel among its gates";
  }

  /** With `isAlone`, the other ranks take no part. That needs a program that `adjointRefusal` refuses. */
  *estimate(outline: Outline, isAlone = false): Steps<Estimate> {
    if (this.adjointRefusal(outline) === undefined) {
      return { energy: (yield* this.differentiate(outline.circuit, [])).expectation };
    }
    const program = outline.liveKernel ?? outline.circuit;
    const options = { ...this.nextOptions(), comm: isAlone || this.comm.size === 1 ? undefined : this.comm };
    const result = yield* perform({
      run: () => observe(program, this.#hamiltonian, options),
      runAsync: ({ signal }) => observeAsync(program, this.#hamiltonian, { ...options, signal }),
    });
    const energy = checkEnergy(result.expectation);
    return this.shots === undefined ? { energy } : { energy, result };
  }

  /** For a circuit that `adjointRefusal` lets through, as is `slopes`. */
  *differentiate(circuit: Circuit, varied: readonly number[]): Steps<Derivatives> {
    const preparation = this.#prepare(circuit);
    const differentiator = this.#ownDifferentiator();
    const own = yield* perform({
      run: () => differentiator.differentiate(preparation, varied),
      runAsync: (control) => differentiator.differentiateAsync(preparation, varied, control),
    });
    const found = this.comm.size === 1 ? own : yield* this.#addRanks(own);
    checkEnergy(found.expectation);
    return found;
  }

  /** Of the whole Hamiltonian, by this rank alone. */
  *slopes(circuit: Circuit, words: PauliWords): Steps<Derivatives> {
    const preparation = this.#prepare(circuit);
    const differentiator = this.comm.size === 1 ? this.#ownDifferentiator() : this.#differentiatorOf(this.#observable);
    try {
      return yield* perform({
        run: () => differentiator.slopes(preparation, words),
        runAsync: (control) => differentiator.slopesAsync(preparation, words, control),
      });
    } finally {
      if (differentiator !== this.#differentiator) differentiator.dispose();
    }
  }

  /** Replaces each number by its sum over the ranks. */
  sum(values: Float64Array): Steps<void> {
    return perform({
      run: () => this.comm.allReduce(values),
      runAsync: ({ signal }) => this.comm.allReduceAsync(values, { signal }),
    });
  }

  dispose(): void {
    this.#differentiator?.dispose();
    this.#backend.release();
  }

  *#addRanks({ expectation, derivatives }: Derivatives): Steps<Derivatives> {
    const sums = new Float64Array(1 + derivatives.length);
    sums[0] = expectation;
    sums.set(derivatives, 1);
    yield* this.sum(sums);
    return { expectation: sums[0], derivatives: sums.slice(1) };
  }

  #ownDifferentiator(): Differentiator {
    this.#differentiator ??= this.#differentiatorOf(shareOfTerms(this.#observable, this.comm));
    return this.#differentiator;
  }

  #differentiatorOf({ words, coefficients }: Observable): Differentiator {
    const { instance } = this.#backend;
    return instance.createDifferentiator?.({ words, coefficients }, this.#options.qpuId ?? 0) as Differentiator;
  }

  #prepare({ numQubits, operations }: Circuit): StatePreparation {
    checkObservableFits(this.#observable, numQubits);
    // A barrier takes the place of each final measurement, so that the operations keep their numbers.
    const pure = operations.map(
      (operation): StateOperation => (isPure(operation) ? operation : { kind: "barrier", targets: [] }),
    );
    return { numQubits, operations: pure };
  }
}

export interface EstimatorProblem {
  /** The solver's name, for messages. */
  readonly name: string;
  /** A program like those to come. */
  readonly example: Outline;
  readonly hamiltonian: Operator;
  /** What else all ranks must have been given alike. */
  readonly inputs: Readonly<Record<string, unknown>>;
}

/** What decides a solver's steps. The rest, such as a rank's own `qpuId` or `onIteration`, may differ among ranks. */
const DECISIVE_OPTIONS = [
  ...["gradient", "optimizer", "lowerBounds", "upperBounds", "maxIterations", "maxEvaluations"],
  ...["gradNormTolerance", "warmStart", "finalShots"],
];

/** Opens a backend for `work` on each rank that shares the run, and releases it after. */
export function withEstimator<Result>(
  { name, example, hamiltonian, inputs }: EstimatorProblem,
  options: ObserveOptions & JobControl,
  work: (estimator: Estimator) => Promise<Result>,
): Promise<Result> {
  const comm = resolveComm(options.comm, options.runtime);
  const fixed = { ...options, backend: options.backend ?? currentTarget() };
  const agreed = comm.size > 1 && {
    ...observedInputs(example, toObservable(hamiltonian), options),
    ...inputs,
    options: DECISIVE_OPTIONS.map((key) => Reflect.get(options, key)),
  };
  return shareJob(comm, { name, inputs: agreed || {}, seed: options.seed }, options, async (job) => {
    const estimator = new Estimator(example, hamiltonian, fixed, job);
    try {
      return await work(estimator);
    } finally {
      estimator.dispose();
    }
  });
}
