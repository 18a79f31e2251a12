import { z } from "zod";
import type { Control } from "../../circuits/index.js";
import { defineExtensionPoint, type JobControl } from "../../extension/index.js";
import type { Complex } from "../../math/index.js";

// What a matrix product state asks of an engine. Every argument has been checked, and complex numbers are interleaved.

export const MAX_MODES = 2 ** 20;
export const MAX_LEVELS = 2 ** 12;

export interface Truncation {
  /** The largest bond dimension. By default there is no limit. */
  readonly maxBond?: number;
  /** The share of the weight that one truncation may discard. By default 1e-24, which is near rounding error. */
  readonly cutoff: number;
}

export const truncationOptions = {
  maxBond: z.int().min(1).optional().describe("The largest bond dimension; by default there is no limit."),
  cutoff: z.number().min(0).lt(1).default(1e-24).describe("The share of the weight that one truncation may discard."),
};

/** Row-major, as [left][level][right]. An operator's site on d levels has d x d of them, as [output][input]. */
export interface Site {
  readonly left: number;
  readonly levels: number;
  readonly right: number;
  readonly data: Float64Array;
}

export interface ChainGate {
  /**
   * What `numbers` holds, the first target the most significant. "matrix": any, row-major. "rotation": a number c and a
   * matrix for each target, where c plus their product is unitary. "preparation": amplitudes to replace |0...0>.
   */
  readonly form: "matrix" | "rotation" | "preparation";
  readonly targets: readonly number[];
  readonly controls: readonly Control[];
  readonly numbers: ArrayLike<number>;
}

/** Product `p` has factors `offsets[p]` up to `offsets[p + 1]`: `matrices[choices[n]]` on `modes[n]`, which rise. */
export interface Products {
  readonly matrices: readonly Float64Array[];
  readonly offsets: Uint32Array;
  readonly modes: Uint32Array;
  readonly choices: Uint32Array;
}

/** Each row is whole bytes, with `digitBits` for each mode, low bits first. A row may come more than once. */
export interface Draws {
  readonly rows: Uint8Array;
  readonly counts: Float64Array;
}

/** Work that may take long. It has not begun, and the caller picks the form. */
export interface Work<Result> {
  run(): Result;
  runAsync(control: JobControl): Promise<Result>;
}

/**
 * One state. Truncation keeps its norm. Probabilities, means and samples are those of the normalized state, and in
 * their indices the first of `modes` is the least significant. Work that is aborted leaves some valid state.
 */
export interface Chain {
  readonly discardedWeight: number;
  bonds(): Uint32Array;
  sites(): Site[];
  clone(): Chain;
  dispose(): void;

  multiply(factor: Complex): void;
  /** Truncates nothing, so the bonds add. */
  add(other: Chain, factor: Complex): void;
  normalize(): void;
  moveCentre(mode: number): void;
  truncate(truncation: Truncation): Work<void>;
  applyGates(gates: readonly ChainGate[], truncation: Truncation): Work<void>;
  applyMpo(firstMode: number, sites: readonly Site[], truncation: Truncation): Work<void>;

  norm(): number;
  innerProduct(ket: Chain): Complex;
  amplitude(levels: readonly number[]): Complex;
  amplitudes(start: number, count: number): Float64Array;
  densityMatrix(modes: readonly number[]): Float64Array;
  /** Of the bond to the left of `mode`. */
  schmidtValues(mode: number): Float64Array;
  probabilities(modes: readonly number[]): Work<Float64Array>;
  expectations(products: Products): Work<Float64Array>;
  sample(modes: readonly number[], digitBits: number, shots: number, seed: number): Work<Draws>;
}

export interface MpsEngine {
  basisState(dimensions: readonly number[], levels: readonly number[]): Chain;
  fromSites(sites: readonly Site[]): Chain;
}

/** Core asks for "native". */
export const mpsEngines = defineExtensionPoint<MpsEngine>({
  name: "mpsEngines",
  noun: "matrix-product-state engine",
});
