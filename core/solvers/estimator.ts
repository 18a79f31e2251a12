import { z } from "zod";
import { splitFinalMeasurements } from "../circuits/analysis.js";
import type { Backend } from "../circuits/backend.js";
import type { Circuit } from "../circuits/circuit.js";
import type { Derivatives, Differentiator, StatePreparation } from "../circuits/differentiator.js";
import { openWorkload, optionSchemas } from "../circuits/execution/execute.js";
import { type ObserveOptions, observe, observeAsync } from "../circuits/execution/observe.js";
import { currentTarget } from "../circuits/execution/platform.js";
import { perform, type Steps } from "../circuits/execution/steps.js";
import type { Outline } from "../circuits/kernels/kernel.js";
import type { Operation } from "../circuits/operations.js";
import type { ObserveResult } from "../circuits/results/observe-result.js";
import type { StateOperation } from "../circuits/simulation-state.js";
import { KetworkError, type Resolved } from "../extension/index.js";
import { Random, randomSeed } from "../math/random.js";
import { checkObservableFits, type Observable, toObservable } from "../operators/observable.js";
import type { Operator } from "../operators/operator.js";
import type { PauliWords } from "../operators/pauli-words.js";

/** The options of `observeAsync`, to spread into a solver's schema. */
export const estimatorOptions = optionSchemas({ shots: z.int().min(1).optional() }).async.shape;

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
  readonly #hamiltonian: Operator;
  readonly #observable: Observable;
  readonly #options: ObserveOptions;
  readonly #backend: Resolved<Backend>;
  #differentiator?: Differentiator;

  /** `example` is a program like those to come, by which "auto" chooses. */
  constructor(example: Outline, hamiltonian: Operator, options: ObserveOptions) {
    const { backend = currentTarget(), noise, shots, qpuId, runtime, seed = randomSeed() } = options;
    this.shots = shots;
    this.random = new Random(seed);
    this.#hamiltonian = hamiltonian;
    this.#observable = toObservable(hamiltonian);
    this.#options = { backend, noise, shots, qpuId, runtime };
    this.#backend = openWorkload(example, backend, { needsState: shots === undefined, shots }, this.#options);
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

  *estimate(outline: Outline): Steps<Estimate> {
    if (this.adjointRefusal(outline) === undefined) {
      return { energy: (yield* this.differentiate(outline.circuit, [])).expectation };
    }
    const [program, options] = [outline.liveKernel ?? outline.circuit, this.nextOptions()];
    const result = yield* perform({
      run: () => observe(program, this.#hamiltonian, options),
      runAsync: ({ signal }) => observeAsync(program, this.#hamiltonian, { ...options, signal }),
    });
    const energy = checkEnergy(result.expectation);
    return this.shots === undefined ? { energy } : { energy, result };
  }

  /** For a circuit that `adjointRefusal` lets through, as is `slopes`. */
  *differentiate(circuit: Circuit, varied: readonly number[]): Steps<Derivatives> {
    const [differentiator, preparation] = this.#prepare(circuit);
    const found = yield* perform({
      run: () => differentiator.differentiate(preparation, varied),
      runAsync: (control) => differentiator.differentiateAsync(preparation, varied, control),
    });
    checkEnergy(found.expectation);
    return found;
  }

  slopes(circuit: Circuit, words: PauliWords): Steps<Derivatives> {
    const [differentiator, preparation] = this.#prepare(circuit);
    return perform({
      run: () => differentiator.slopes(preparation, words),
      runAsync: (control) => differentiator.slopesAsync(preparation, words, control),
    });
  }

  dispose(): void {
    this.#differentiator?.dispose();
    this.#backend.release();
  }

  #prepare({ numQubits, operations }: Circuit): [Differentiator, StatePreparation] {
    checkObservableFits(this.#observable, numQubits);
    const { words, coefficients } = this.#observable;
    this.#differentiator ??= this.#backend.instance.createDifferentiator?.(
      { words, coefficients },
      this.#options.qpuId ?? 0,
    );
    // A barrier takes the place of each final measurement, so that the operations keep their numbers.
    const pure = operations.map(
      (operation): StateOperation => (isPure(operation) ? operation : { kind: "barrier", targets: [] }),
    );
    return [this.#differentiator as Differentiator, { numQubits, operations: pure }];
  }
}
