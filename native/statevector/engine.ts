import type { Derivatives, Outcomes } from "../../core/circuits/index.js";
import type { PauliWords } from "../../core/operators/index.js";
import { nativeDomain } from "../addon.js";
import type { WithAsync } from "../job.js";
import type { BatchFunctions } from "./batch-functions.js";
import type { SlicedFunctions } from "./sliced/functions.js";

declare const kind: unique symbol;
export type StateHandle = { readonly [kind]: "state" };
export type ObservableHandle = { readonly [kind]: "observable" };
export type DifferentiatorHandle = { readonly [kind]: "differentiator" };

export type Tally = Omit<Outcomes, "numBits">;

/** `code` comes from encode.ts. */
interface Tasks {
  /** Qubits beyond those of `state` are |0>. */
  copy(state: StateHandle, numQubits: number): StateHandle;
  apply(state: StateHandle, code: Float64Array): void;
  collapse(state: StateHandle, qubit: number, value: 0 | 1, probability: number): void;
  probabilities(state: StateHandle, qubits: readonly number[]): Float64Array;
  expectations(state: StateHandle, observable: ObservableHandle): Float64Array;
  sample(state: StateHandle, qubits: readonly number[], shots: number, seed: number): Tally;
  /** Takes a new state, and leaves it in no particular condition. */
  runProgram(state: StateHandle, code: Float64Array, shots: number, seed: number): Tally;
  /** `varied` are the numbers of gates that are Pauli rotations or excitations. */
  differentiate(
    differentiator: DifferentiatorHandle,
    numQubits: number,
    code: Float64Array,
    varied: Uint32Array,
  ): Derivatives;
  slopes(
    differentiator: DifferentiatorHandle,
    numQubits: number,
    code: Float64Array,
    words: ObservableHandle,
  ): Derivatives;
}

export type Engine = WithAsync<Tasks> & {
  readonly batches: BatchFunctions;
  readonly sliced: SlicedFunctions;
  /** The bytes that this process could have for states, were they all free. */
  memory(device?: number): number;
  /** `device` is the number of a GPU, by default 0; the CPU engine has no use for it. */
  createState(numQubits: number, isSingle: boolean, device?: number, isScratch?: boolean): StateHandle;
  disposeState(state: StateHandle): void;
  createObservable(words: PauliWords): ObservableHandle;
  disposeObservable(observable: ObservableHandle): void;
  createDifferentiator(
    words: PauliWords,
    coefficients: Float64Array,
    isSingle: boolean,
    device: number,
  ): DifferentiatorHandle;
  disposeDifferentiator(differentiator: DifferentiatorHandle): void;
  read(state: StateHandle, start: number, count: number): Float64Array | Float32Array;
  /** The amplitudes at scattered indices, interleaved. */
  readAt(state: StateHandle, indices: Float64Array): Float64Array;
};

export function cpuEngine(): Engine {
  return nativeDomain<Engine>("statevector");
}
