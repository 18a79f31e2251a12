import type { SparseBinaryMatrix } from "../../core/math/index.js";
import type { JointErrors } from "../../core/qec/index.js";
import { nativeDomain } from "../addon.js";
import type { WithAsync } from "../job.js";

declare const decoderBrand: unique symbol;
export type DecoderHandle = { readonly [decoderBrand]: true };

export interface NativeProblem {
  readonly checks: SparseBinaryMatrix;
  readonly observables: SparseBinaryMatrix;
  readonly priors: Float64Array;
}

export interface BpSettings {
  readonly isSumProduct: boolean;
  readonly isSingle: boolean;
  readonly scale: number;
  /** Of the first leg, or the only one. */
  readonly iterations: number;
  readonly relay?: {
    readonly legs: number;
    readonly legIterations: number;
    readonly solutions: number;
    readonly firstStrength: number;
    readonly lowestStrength: number;
    readonly highestStrength: number;
    readonly seed: number;
  };
  /** 0 for none. */
  readonly osdMethod: number;
  readonly osdOrder: number;
  readonly threads?: number;
  readonly bpShots?: number;
  readonly osdShots?: number;
}

/** Each has an entry, or a row, for each shot. */
export interface Answers {
  readonly converged: Uint8Array;
  readonly corrections: Uint8Array;
  readonly weights: Float64Array;
  readonly iterations?: Uint32Array;
  readonly posteriors?: Float64Array;
}

/** What both addons have. */
export type DecoderFunctions = WithAsync<{
  decode(decoder: DecoderHandle, shots: number, syndromes: Uint8Array): Answers;
  predict(decoder: DecoderHandle, shots: number, syndromes: Uint8Array): Uint8Array;
}> & {
  createBp(problem: NativeProblem, settings: BpSettings): DecoderHandle;
  /** `summary` gets whether it converged, its weight and its iterations. Belief propagation needs `posteriors`. */
  decodeOne(
    decoder: DecoderHandle,
    syndrome: Uint8Array,
    summary: Float64Array,
    correction: Uint8Array,
    posteriors?: Float64Array,
  ): void;
  dispose(decoder: DecoderHandle): void;
};

interface CpuFunctions extends DecoderFunctions {
  createMatching(problem: NativeProblem, jointErrors?: JointErrors): DecoderHandle;
}

export function cpuDecoders(): CpuFunctions {
  return nativeDomain("decoders");
}
