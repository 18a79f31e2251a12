import type { Control, ReversibleOperation } from "../circuits/index.js";
import { type Device, defineExtensionPoint, type JobControl } from "../extension/index.js";
import type { Precision } from "../math/precision.js";
import type { PauliWords } from "../operators/index.js";

// What `ketwork/statevector` asks of an engine. Here a qubit is an index bit, and every argument has been checked.

export const NAMED_STATES = ["zero", "uniform", "ghz", "w"] as const;
export type NamedState = (typeof NAMED_STATES)[number];

export const AFTER_MEASUREMENT = ["none", "collapse", "reset"] as const;
export type AfterMeasurement = (typeof AFTER_MEASUREMENT)[number];

/** Interleaved, in the state's precision. */
export type Amplitudes = Float64Array | Float32Array;

export interface DiagonalOperation {
  readonly kind: "diagonal";
  readonly entries: Float64Array;
  /** The first is the most significant, as in every operation. */
  readonly targets: readonly number[];
  readonly controls: readonly Control[];
}

/** A matrix here need not be unitary. */
export type VectorOperation = ReversibleOperation | DiagonalOperation;

/** In the types below, the first of a list of qubits is the least significant bit of the value that they spell. */
export interface Masks {
  readonly qubits: readonly number[];
  /** One for each member. */
  readonly values: Float64Array;
}

/** The value of `qubits`, or only its parity. */
export interface Readout {
  readonly qubits: readonly number[];
  readonly isParity: boolean;
}

/**
 * Where `controls` spell `controlValue`, amplitude `n` of `targets` becomes `factors[n]` times amplitude `sources[n]`.
 */
export interface Permutation {
  readonly targets: readonly number[];
  readonly sources: Uint32Array;
  readonly factors: Float64Array;
  readonly controls: readonly number[];
  readonly controlValue: number;
}

/**
 * In each of some members, the amplitudes at which `ordering` spells `start` and on, and the other bits are `fixed`.
 */
export interface Range {
  readonly firstMember: number;
  readonly numMembers: number;
  readonly ordering: readonly number[];
  readonly fixed: number;
  readonly start: number;
  readonly count: number;
}

export interface BatchShape {
  readonly numQubits: number;
  readonly size: number;
  readonly precision: Precision;
}

/** What a batch of one state has besides, if that is in slices. */
export interface Sharing {
  readonly rank: number;
  readonly numRanks: number;
  /** The same on every rank. */
  drawSeed(): number;
  readSlice(): Amplitudes;
  writeSlice(amplitudes: Amplitudes): void;
  /** Tells the other ranks that this one has given up. */
  leave(error: unknown): void;
}

/** State vectors of one shape, at first |0...0>. A result has the numbers of member 0, then of member 1, and so on. */
export interface VectorBatch {
  readonly device: Device;
  readonly sharing?: Sharing;
  clone(): VectorBatch;
  initialize(kind: NamedState): void;
  apply(operations: readonly VectorOperation[]): void;
  applyAsync(operations: readonly VectorOperation[], control: JobControl): Promise<void>;
  /** Member `m` gets `sequences[choices[m]]`. The sequences are of one length. */
  applyChosen(sequences: readonly (readonly VectorOperation[])[], choices: Uint32Array): void;
  permute(permutation: Permutation): void;
  marginals(qubits: readonly number[], masks: Masks): Float64Array;
  /** Even, then odd. */
  parityWeights(qubits: readonly number[]): Float64Array;
  /** Returns the squared norms of the parts that were kept. If one is zero, it throws and no member changes. */
  collapse(readout: Readout, outcomes: Float64Array): Float64Array;
  measure(readout: Readout, randoms: Float64Array, after: AfterMeasurement): Float64Array;
  /** Running sums over the first member, for `sample`. The last is its squared norm. */
  prepareSampling(): Float64Array;
  sample(cumulative: Float64Array, qubits: readonly number[], randoms: Float64Array): Float64Array;
  /** `matrices` are row-major, one after another. The results are interleaved. */
  matrixExpectations(qubits: readonly number[], matrices: Float64Array): Float64Array;
  matrixExpectationsAsync(
    qubits: readonly number[],
    matrices: Float64Array,
    control: JobControl,
  ): Promise<Float64Array>;
  pauliExpectations(words: PauliWords): Float64Array;
  /** Interleaved. `kets` has the same shape and device. */
  innerProducts(kets: VectorBatch): Float64Array;
  /** Calls `borrower` with the first member, as the value that native/include/ketwork_state.h reads. */
  lend<Result>(borrower: (loan: object) => Result): Result;
  read(range: Range, into: Amplitudes | undefined): Amplitudes;
  /** If an amplitude is not finite, it throws and writes none. */
  write(range: Range, amplitudes: Amplitudes): void;
  dispose(): void;
}

export const stateVectorEngines = defineExtensionPoint<VectorBatch, [shape: BatchShape]>({
  name: "stateVectorEngines",
  noun: "state-vector engine",
  arity: 1,
});
