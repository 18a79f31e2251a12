import type { PauliWords } from "../../core/operators/index.js";
import type { Amplitudes, Masks, Permutation, Range, Readout } from "../../core/statevector/index.js";
import type { WithAsync } from "../job.js";

declare const kind: unique symbol;
export type BatchHandle = { readonly [kind]: "batch" };

interface Tasks {
  apply(batch: BatchHandle, code: Float64Array): void;
  matrixExpectations(batch: BatchHandle, qubits: readonly number[], matrices: Float64Array): Float64Array;
}

/** core/statevector/engine.ts says what each does. A kind is given as its place in that file's list. */
export type BatchFunctions = WithAsync<Tasks> & {
  create(numQubits: number, isSingle: boolean, size: number): BatchHandle;
  dispose(batch: BatchHandle): void;
  assign(batch: BatchHandle, source: BatchHandle): void;
  initialize(batch: BatchHandle, kind: number): void;
  /** `code` holds sequences of `length` gates each. */
  applyChosen(batch: BatchHandle, code: Float64Array, length: number, choices: Uint32Array): void;
  permute(batch: BatchHandle, permutation: Permutation): void;
  marginals(batch: BatchHandle, qubits: readonly number[], masks: Masks): Float64Array;
  parityWeights(batch: BatchHandle, qubits: readonly number[]): Float64Array;
  collapse(batch: BatchHandle, readout: Readout, outcomes: Float64Array): Float64Array;
  measure(batch: BatchHandle, readout: Readout, randoms: Float64Array, after: number): Float64Array;
  prepareSampling(batch: BatchHandle): Float64Array;
  sample(batch: BatchHandle, cumulative: Float64Array, qubits: readonly number[], randoms: Float64Array): Float64Array;
  pauliExpectations(batch: BatchHandle, words: PauliWords): Float64Array;
  innerProducts(batch: BatchHandle, kets: BatchHandle): Float64Array;
  lend<Result>(batch: BatchHandle, borrower: (loan: object) => Result): Result;
  read(batch: BatchHandle, range: Range, into: Amplitudes | undefined): Amplitudes;
  write(batch: BatchHandle, range: Range, amplitudes: Amplitudes): void;
};
