import type { Amplitudes } from "../../../core/statevector/index.js";
import type { BatchHandle } from "../batch-functions.js";
import type { StateHandle } from "../engine.js";

declare const kind: unique symbol;
export type CourierHandle = { readonly [kind]: "courier" };
export type SlicingHandle = { readonly [kind]: "slicing" };

/** The fields of `Slicing` in slicing.h, which says what each means. */
export interface SlicingSettings {
  readonly rank: number;
  readonly size: number;
  readonly devices: readonly number[];
  readonly deviceBytes: number;
  readonly hostBytes: number;
  readonly levels: readonly number[];
  readonly migrationLevel: number;
  readonly peerBits: number;
  readonly bufferBits: number;
  readonly threads: number;
  readonly fuses: boolean;
  readonly matrixQubits: number;
  readonly stateQubits: number;
  readonly diagonalQubits: number;
}

/** Exchanges two native buffers with a rank: before it returns, or if there is a `done`, before it calls that. */
export type Deliver = (peer: number, send: object, receive: object, done?: (failure?: string) => void) => void;

/** The states and batches that these make are used through the engine's other functions, by all ranks together. */
export interface SlicedFunctions {
  createCourier(): CourierHandle;
  createSlicing(courier: CourierHandle, settings: SlicingSettings, deliver: Deliver): SlicingHandle;
  /** Its states live on. */
  disposeSlicing(slicing: SlicingHandle): void;
  /** It does not communicate. */
  createState(slicing: SlicingHandle, numQubits: number, isSingle: boolean, isScratch?: boolean): StateHandle;
  /** A batch of one. If it fails on one rank, it fails on all. */
  createBatch(slicing: SlicingHandle, numQubits: number, isSingle: boolean): BatchHandle;
  readSlice(state: StateHandle): Amplitudes;
  writeSlice(state: StateHandle, amplitudes: Amplitudes): void;
  readBatchSlice(batch: BatchHandle): Amplitudes;
  writeBatchSlice(batch: BatchHandle, amplitudes: Amplitudes): void;
  densityMatrix(state: StateHandle, qubits: readonly number[]): Float64Array;
  /** The real and the imaginary part; undefined unless the two are sliced alike. */
  innerProduct(bra: StateHandle, ket: StateHandle): Float64Array | undefined;
  /**
   * Schedules gates from |0...0> with one global bit for each of `levels`, and runs nothing. Each exchange gives two
   * numbers: the amplitudes that all slices send, and the mask of the global bits that it swaps.
   */
  planExchanges(code: Float64Array, numQubits: number, levels: readonly number[]): Float64Array;
}
