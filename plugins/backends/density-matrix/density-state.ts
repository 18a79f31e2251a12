import { type MixedOperation, MixedState, type Outcomes } from "../../../core/circuits/index.js";
import type { JobControl } from "../../../core/extension/index.js";
import { runSteps, runStepsWithin } from "../../../core/extension/index.js";
import type { PauliWords } from "../../../core/operators/index.js";
import type { EngineState } from "../../../native/statevector/engine-state.js";
import { drawOutcomes, entryIndex, expectations, marginal, reducedMatrix } from "./readout.js";
import { collapseOnVector, onVector } from "./vectorize.js";

/** A density matrix of n qubits, as a vector of 2n: see vectorize.ts. */
export class DensityState extends MixedState {
  readonly #vector: EngineState;

  constructor(vector: EngineState) {
    super();
    this.#vector = vector;
  }

  get numQubits(): number {
    return this.#vector.numQubits / 2;
  }

  addQubits(count: number): void {
    this.#vector.addQubits(2 * count);
  }

  apply(operations: readonly MixedOperation[]): void {
    this.#vector.apply(onVector(operations));
  }

  override applyAsync(operations: readonly MixedOperation[], control: JobControl): Promise<void> {
    return this.#vector.applyAsync(onVector(operations), control);
  }

  collapse(qubit: number, value: 0 | 1, probability: number): void {
    this.#vector.apply([collapseOnVector(qubit, value, probability)]);
  }

  override collapseAsync(qubit: number, value: 0 | 1, probability: number, control: JobControl): Promise<void> {
    return this.#vector.applyAsync([collapseOnVector(qubit, value, probability)], control);
  }

  probability(bits: string): number {
    const index = Number.parseInt([...bits].reverse().join(""), 2);
    return Math.max(0, this.#vector.amplitudes(entryIndex(index, index), 1)[0]);
  }

  probabilities(qubits: readonly number[]): Float64Array {
    return marginal(this.#vector, qubits);
  }

  densityMatrix(qubits: readonly number[]): Float64Array {
    return reducedMatrix(this.#vector, qubits);
  }

  sample(qubits: readonly number[], shots: number, seed: number): Outcomes {
    return drawOutcomes(this.probabilities(qubits), { numBits: qubits.length, bits: [...qubits.keys()], shots, seed });
  }

  expectations(words: PauliWords): Float64Array {
    return runSteps(expectations(this.#vector, words));
  }

  override expectationsAsync(words: PauliWords, control: JobControl): Promise<Float64Array> {
    return runStepsWithin(expectations(this.#vector, words), control);
  }

  clone(): DensityState {
    return new DensityState(this.#vector.clone());
  }

  override async cloneAsync(control: JobControl): Promise<DensityState> {
    return new DensityState(await this.#vector.cloneAsync(control));
  }

  dispose(): void {
    this.#vector.dispose();
  }
}
