import type { JobControl } from "../extension/job.js";
import type { Complex } from "../math/complex.js";
import type { PauliWords } from "../operators/pauli-words.js";
import type { BarrierOperation, InitializeOperation, ReversibleOperation } from "./operations.js";
import type { Outcomes } from "./outcomes.js";

/** What a state can apply without drawing a random number. */
export type StateOperation = ReversibleOperation | InitializeOperation | BarrierOperation;

/**
 * A simulator's live state. Core builds `run`, `observe`, `getState` and feedback on it, and checks every argument
 * first. Each `Async` form calls the plain one unless a backend has a way to keep the event loop free.
 */
export abstract class SimulationState {
  abstract readonly numQubits: number;

  /** Unless this is set, `apply` is given the Pauli rotations of each excitation in its place. */
  readonly takesExcitations: boolean = false;

  /** For a backend that `truncates`: the share of the weight that it has dropped from this state so far. */
  get discardedWeight(): number | undefined {
    return undefined;
  }

  /** Adds qubits in |0> above the present ones. */
  abstract addQubits(count: number): void;

  abstract apply(operations: readonly StateOperation[]): void;

  /** The chance of each value of `qubits`, `qubits[0]` the least significant. */
  abstract probabilities(qubits: readonly number[]): Float64Array;

  /** Keeps the part in which `qubit` is `value`, which has the given probability, and normalizes it. */
  abstract collapse(qubit: number, value: 0 | 1, probability: number): void;

  /** Draws values of `qubits`, `qubits[0]` as bit 0, and leaves the state as it is. */
  abstract sample(qubits: readonly number[], shots: number, seed: number): Outcomes;

  abstract expectations(words: PauliWords): Float64Array;

  /** `bits` has a 0 or 1 for each qubit, qubit 0 first. */
  abstract amplitude(bits: string): Complex;

  /** A copy of `count` amplitudes from index `start` on, interleaved, in the state's precision. */
  abstract amplitudes(start: number, count: number): Float64Array | Float32Array;

  /** `pattern` is a bit string in which `*` leaves a qubit open. The first open qubit is the least significant. */
  amplitudeSlice(pattern: string): Float64Array | Float32Array {
    const [first, ...rest] = pattern.split("*");
    const slice = new Float64Array(2 * 2 ** rest.length);
    for (let index = 0; index < slice.length / 2; index++) {
      const { re, im } = this.amplitude(
        rest.reduce((bits, fixed, open) => bits + ((index >> open) & 1) + fixed, first),
      );
      slice[2 * index] = re;
      slice[2 * index + 1] = im;
    }
    return slice;
  }

  /**
   * Traces out all but `qubits`. The result is row-major and interleaved, `qubits[0]` the least significant. Without
   * this, core reads every amplitude.
   */
  densityMatrix?(qubits: readonly number[]): Float64Array;

  /** <this|ket>, for a state of the same width. Where it gives undefined, core reads every amplitude of both. */
  innerProduct?(ket: SimulationState): Complex | undefined;

  /** For a state that ranks share: a copy of the amplitudes whose highest qubits spell this rank. */
  rankSlice?(): Float64Array | Float32Array;

  /** Throws `OUT_OF_MEMORY` if the copy does not fit. */
  abstract clone(): SimulationState;

  abstract dispose(): void;

  async applyAsync(operations: readonly StateOperation[], _control: JobControl): Promise<void> {
    this.apply(operations);
  }

  async probabilitiesAsync(qubits: readonly number[], _control: JobControl): Promise<Float64Array> {
    return this.probabilities(qubits);
  }

  async collapseAsync(qubit: number, value: 0 | 1, probability: number, _control: JobControl): Promise<void> {
    this.collapse(qubit, value, probability);
  }

  async sampleAsync(qubits: readonly number[], shots: number, seed: number, _control: JobControl): Promise<Outcomes> {
    return this.sample(qubits, shots, seed);
  }

  async expectationsAsync(words: PauliWords, _control: JobControl): Promise<Float64Array> {
    return this.expectations(words);
  }

  async cloneAsync(_control: JobControl): Promise<SimulationState> {
    return this.clone();
  }
}
