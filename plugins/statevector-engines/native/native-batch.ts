import type { Device, JobControl } from "../../../core/extension/index.js";
import type { PauliWords } from "../../../core/operators/index.js";
import {
  AFTER_MEASUREMENT,
  type AfterMeasurement,
  type Amplitudes,
  type BatchShape,
  type Masks,
  NAMED_STATES,
  type NamedState,
  type Permutation,
  type Range,
  type Readout,
  type VectorBatch,
  type VectorOperation,
} from "../../../core/statevector/index.js";
import { awaitNativeJob } from "../../../native/job.js";
import type { BatchFunctions, BatchHandle } from "../../../native/statevector/batch-functions.js";
import { encodeGates } from "../../../native/statevector/encode.js";
import type { SelectedEngine } from "../../../native/statevector/select-engine.js";

export class NativeBatch implements VectorBatch {
  readonly device: Device;
  readonly #selected: SelectedEngine;
  readonly #shape: BatchShape;
  readonly #native: BatchFunctions;
  readonly #handle: BatchHandle;

  constructor(selected: SelectedEngine, shape: BatchShape, handle?: BatchHandle) {
    this.device = selected.device;
    this.#selected = selected;
    this.#shape = shape;
    this.#native = selected.engine.batches;
    this.#handle = handle ?? this.#native.create(shape.numQubits, shape.precision === "single", shape.size);
  }

  clone(): NativeBatch {
    const copy = this.createTwin();
    this.#native.assign(copy.#handle, this.#handle);
    return copy;
  }

  initialize(kind: NamedState): void {
    this.#native.initialize(this.#handle, NAMED_STATES.indexOf(kind));
  }

  apply(operations: readonly VectorOperation[]): void {
    this.#native.apply(this.#handle, encodeGates(operations));
  }

  applyAsync(operations: readonly VectorOperation[], control: JobControl): Promise<void> {
    return awaitNativeJob(() => this.#native.applyAsync(this.#handle, encodeGates(operations)), control);
  }

  applyChosen(sequences: readonly (readonly VectorOperation[])[], choices: Uint32Array): void {
    this.#native.applyChosen(this.#handle, encodeGates(sequences.flat()), sequences[0].length, choices);
  }

  permute(permutation: Permutation): void {
    this.#native.permute(this.#handle, permutation);
  }

  marginals(qubits: readonly number[], masks: Masks): Float64Array {
    return this.#native.marginals(this.#handle, qubits, masks);
  }

  parityWeights(qubits: readonly number[]): Float64Array {
    return this.#native.parityWeights(this.#handle, qubits);
  }

  collapse(readout: Readout, outcomes: Float64Array): Float64Array {
    return this.#native.collapse(this.#handle, readout, outcomes);
  }

  measure(readout: Readout, randoms: Float64Array, after: AfterMeasurement): Float64Array {
    return this.#native.measure(this.#handle, readout, randoms, AFTER_MEASUREMENT.indexOf(after));
  }

  prepareSampling(): Float64Array {
    return this.#native.prepareSampling(this.#handle);
  }

  sample(cumulative: Float64Array, qubits: readonly number[], randoms: Float64Array): Float64Array {
    return this.#native.sample(this.#handle, cumulative, qubits, randoms);
  }

  matrixExpectations(qubits: readonly number[], matrices: Float64Array): Float64Array {
    return this.#native.matrixExpectations(this.#handle, qubits, matrices);
  }

  matrixExpectationsAsync(
    qubits: readonly number[],
    matrices: Float64Array,
    control: JobControl,
  ): Promise<Float64Array> {
    return awaitNativeJob(() => this.#native.matrixExpectationsAsync(this.#handle, qubits, matrices), control);
  }

  pauliExpectations(words: PauliWords): Float64Array {
    return this.#native.pauliExpectations(this.#handle, words);
  }

  innerProducts(kets: NativeBatch): Float64Array {
    return this.#native.innerProducts(this.#handle, kets.#handle);
  }

  lend<Result>(borrower: (loan: object) => Result): Result {
    return this.#native.lend(this.#handle, borrower);
  }

  read(range: Range, into: Amplitudes | undefined): Amplitudes {
    return this.#native.read(this.#handle, range, into);
  }

  write(range: Range, amplitudes: Amplitudes): void {
    this.#native.write(this.#handle, range, amplitudes);
  }

  dispose(): void {
    this.#native.dispose(this.#handle);
  }

  /** |0...0>, in the same shape and place. */
  protected createTwin(): NativeBatch {
    return new NativeBatch(this.#selected, this.#shape);
  }
}
