import type { Complex } from "../../core/math/index.js";
import type { Draws, Products, Site, Truncation } from "../../core/tensornet/index.js";
import { nativeDomain } from "../addon.js";
import type { WithAsync } from "../job.js";
import type { EncodedGates } from "./encode.js";

declare const chainBrand: unique symbol;

export interface ChainHandle {
  readonly [chainBrand]: true;
}

// `Chain` in core/tensornet/mps/engine.ts says what these do.

export interface Tasks {
  truncate(state: ChainHandle, truncation: Truncation): void;
  applyGates(state: ChainHandle, gates: EncodedGates, truncation: Truncation): void;
  applyMpo(state: ChainHandle, first: number, sites: readonly Site[], truncation: Truncation): void;
  probabilities(state: ChainHandle, modes: Uint32Array): Float64Array;
  expectations(state: ChainHandle, products: Products): Float64Array;
  sample(state: ChainHandle, modes: Uint32Array, digitBits: number, shots: number, seed: number): Draws;
}

interface Functions {
  basisState(dimensions: Uint32Array, levels: Uint32Array): ChainHandle;
  fromSites(sites: readonly Site[]): ChainHandle;
  clone(state: ChainHandle): ChainHandle;
  dispose(state: ChainHandle): void;
  /** Tells the garbage collector how many bytes the state has now, and returns them. */
  measureSize(state: ChainHandle): number;
  discardedWeight(state: ChainHandle): number;
  bonds(state: ChainHandle): Uint32Array;
  sites(state: ChainHandle): Site[];

  addQubits(state: ChainHandle, count: number): void;
  multiply(state: ChainHandle, factor: Complex): void;
  normalize(state: ChainHandle): void;
  moveCentre(state: ChainHandle, mode: number): void;
  add(state: ChainHandle, other: ChainHandle, factor: Complex): void;

  norm(state: ChainHandle): number;
  innerProduct(state: ChainHandle, other: ChainHandle): Float64Array;
  amplitude(state: ChainHandle, levels: Uint32Array): Float64Array;
  amplitudes(state: ChainHandle, start: number, count: number): Float64Array;
  densityMatrix(state: ChainHandle, modes: Uint32Array): Float64Array;
  schmidtValues(state: ChainHandle, mode: number): Float64Array;
}

export function chainFunctions(): WithAsync<Tasks> & Functions {
  return nativeDomain("mps");
}
