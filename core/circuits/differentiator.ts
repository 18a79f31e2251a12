import type { JobControl } from "../extension/job.js";
import type { PauliWords } from "../operators/pauli-words.js";
import type { StateOperation } from "./simulation-state.js";

/** A Hermitian operator: word `n` times `coefficients[n]`, summed. */
export interface PauliSum {
  readonly words: PauliWords;
  readonly coefficients: Float64Array;
}

/** Makes a pure state from |0...0>. */
export interface StatePreparation {
  readonly numQubits: number;
  readonly operations: readonly StateOperation[];
}

export interface Derivatives {
  readonly expectation: number;
  readonly derivatives: Float64Array;
}

/**
 * A simulator's adjoint method for one Hamiltonian. It serves a whole optimization, so it may keep its memory and
 * its plans from call to call. Core checks every argument first.
 */
export abstract class Differentiator {
  /** `varied` lists distinct operations that have one angle. The derivatives are by those angles. */
  abstract differentiate(preparation: StatePreparation, varied: readonly number[]): Derivatives;

  /** For each word P, the derivative at 0 by the angle of a further exp(i angle P). */
  abstract slopes(preparation: StatePreparation, words: PauliWords): Derivatives;

  abstract dispose(): void;

  async differentiateAsync(
    preparation: StatePreparation,
    varied: readonly number[],
    _control: JobControl,
  ): Promise<Derivatives> {
    return this.differentiate(preparation, varied);
  }

  async slopesAsync(preparation: StatePreparation, words: PauliWords, _control: JobControl): Promise<Derivatives> {
    return this.slopes(preparation, words);
  }
}
