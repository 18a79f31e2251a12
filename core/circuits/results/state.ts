import { KetworkError, showValue } from "../../extension/errors.js";
import type { Complex } from "../../math/complex.js";
import { isIndex, range } from "../../math/integers.js";
import { Tensor } from "../../math/tensor.js";
import { MAX_MATRIX_QUBITS } from "../../operators/matrix.js";
import { checkObservableFits, toObservable, weighTerms } from "../../operators/observable.js";
import type { Operator } from "../../operators/operator.js";
import { checkQubits } from "../check-operation.js";
import { MixedState } from "../mixed-state.js";
import type { SimulationState } from "../simulation-state.js";
import { innerProduct, partialTrace } from "./dense-readout.js";
import type { Origin } from "./origin.js";
import { checkBitString } from "./shots.js";

/** An array of 2^30 amplitudes takes 16 GiB. */
const MAX_ARRAY_QUBITS = 30;

/** Reading all of a wider state, a block at a time, would take hours. */
const MAX_READ_QUBITS = 40;

function checkWidth(owner: string, numQubits: number, limit: number): void {
  if (numQubits <= limit) return;
  throw new KetworkError("LIMIT_EXCEEDED", `${owner} works on at most ${limit} qubits, but got ${numQubits}.`);
}

/** A simulated state, which stays in the backend's memory until `dispose()`, `using` or the collector frees it. */
export class State implements Disposable {
  readonly numQubits: number;
  /** The name of the backend that ran. */
  readonly backend: string;
  /** The share of the weight that truncation dropped; undefined if the backend never truncates. */
  readonly discardedWeight?: number;
  /** This process among those that ran the job together: 0 of 1, unless the backend is distributed. */
  readonly rank: number;
  readonly numRanks: number;
  #state?: SimulationState;
  readonly #releaseBackend: () => void;

  /** @internal */
  constructor(state: SimulationState, origin: Origin, releaseBackend: () => void) {
    this.numQubits = state.numQubits;
    this.backend = origin.backend;
    this.rank = origin.rank;
    this.numRanks = origin.numRanks;
    this.discardedWeight = state.discardedWeight;
    this.#state = state;
    this.#releaseBackend = releaseBackend;
  }

  /** `bits` has a 0 or 1 for each qubit, qubit 0 first. */
  amplitude(bits: string): Complex {
    checkBitString(bits, this.numQubits);
    return this.#live().amplitude(bits);
  }

  /** A copy, interleaved, in the state's precision; by default of all. Qubit 0 is the lowest bit of the index. */
  amplitudes(start = 0, count = 2 ** this.numQubits - start): Float64Array | Float32Array {
    const size = 2 ** this.numQubits;
    if (!isIndex(start, size + 1) || !isIndex(count, size - start + 1)) {
      const wanted = `${showValue(count)} from index ${showValue(start)}`;
      throw new KetworkError("INVALID_ARGUMENT", `The state has ${size} amplitudes, so it cannot give ${wanted}.`);
    }
    checkWidth("One call of amplitudes", Math.ceil(Math.log2(count)), MAX_ARRAY_QUBITS);
    return this.#live().amplitudes(start, count);
  }

  /**
   * The amplitudes that match a bit string in which `*` leaves a qubit open, interleaved. The first open qubit is the
   * lowest bit of the index: "*1*" gives those of "010", "110", "011" and "111".
   */
  amplitudeSlice(pattern: string): Float64Array | Float32Array {
    if (typeof pattern !== "string" || !/^[01*]*$/.test(pattern) || pattern.length !== this.numQubits) {
      const message = `Expected ${this.numQubits} characters, each 0, 1 or *, but got ${showValue(pattern)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    checkWidth("The open part of amplitudeSlice", pattern.split("*").length - 1, MAX_ARRAY_QUBITS);
    return this.#live().amplitudeSlice(pattern);
  }

  /** A copy of this rank's amplitudes: those whose highest qubits spell its rank. */
  rankSlice(): Float64Array | Float32Array {
    return this.#live().rankSlice?.() ?? this.amplitudes();
  }

  probability(bits: string): number {
    checkBitString(bits, this.numQubits);
    const state = this.#live();
    if (state instanceof MixedState) return state.probability(bits);
    const { re, im } = state.amplitude(bits);
    return re * re + im * im;
  }

  /** The chance of each value of `qubits`, by default all of them, `qubits[0]` the least significant. */
  probabilities(qubits: readonly number[] = range(this.numQubits)): Float64Array {
    checkQubits("probabilities", qubits, this.numQubits);
    checkWidth("probabilities", qubits.length, MAX_ARRAY_QUBITS);
    return this.#live().probabilities(qubits);
  }

  /** The exact expectation of a Hermitian operator. */
  expectation(operator: Operator): number {
    const observable = toObservable(operator);
    checkObservableFits(observable, this.numQubits);
    return weighTerms(observable, this.#live().expectations(observable.words));
  }

  /** <this|other>. The two may come from different backends. */
  overlap(other: State): Complex {
    if (!(other instanceof State) || other.numQubits !== this.numQubits) {
      const found = other instanceof State ? `one of ${other.numQubits}` : showValue(other);
      const message = `overlap needs a state of ${this.numQubits} qubits, but got ${found}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const direct = this.#live().innerProduct?.(other.#live());
    if (direct) return direct;
    checkWidth("overlap", this.numQubits, MAX_READ_QUBITS);
    return innerProduct(this.#live(), other.#live());
  }

  /** The density matrix of `qubits`, `qubits[0]` the least significant, with the others traced out. */
  reducedDensityMatrix(qubits: readonly number[]): Tensor<"complex"> {
    checkQubits("reducedDensityMatrix", qubits, this.numQubits);
    checkWidth("reducedDensityMatrix", qubits.length, MAX_MATRIX_QUBITS);
    const size = 2 ** qubits.length;
    const state = this.#live();
    if (state.densityMatrix) return Tensor.complex([size, size], state.densityMatrix(qubits));
    checkWidth("Tracing out", this.numQubits, MAX_READ_QUBITS);
    return Tensor.complex([size, size], partialTrace(state, qubits));
  }

  /** Qubit 0 is the lowest bit of a row's and a column's index. */
  densityMatrix(): Tensor<"complex"> {
    checkWidth("densityMatrix", this.numQubits, MAX_MATRIX_QUBITS);
    return this.reducedDensityMatrix(range(this.numQubits));
  }

  dispose(): void {
    const state = this.#state;
    if (!state) return;
    this.#state = undefined;
    state.dispose();
    this.#releaseBackend();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #live(): SimulationState {
    if (this.#state) return this.#state;
    throw new KetworkError("DISPOSED", "This state was disposed of. Read what you need before `dispose()`.");
  }
}
