import { nativeDomain } from "../addon.js";
import type { WithAsync } from "../job.js";

export interface NativeProblem {
  /** The number of axes of each operand, and then the modes of all those axes in turn. */
  readonly ranks: Uint32Array;
  readonly modes: Uint32Array;
  readonly output: Uint32Array;
  readonly extents: Float64Array;
  readonly maxTensorSize?: number;
  readonly minSlices: number;
  readonly seconds?: number;
  readonly trials?: number;
  readonly seed: number;
}

export interface NativeSolution {
  /** Two tensors a step: the operands are numbered first, and each step makes the next number. */
  readonly joins: Uint32Array;
  readonly sliced: Uint32Array;
}

export type NativeFinderName = "greedy" | "optimal" | "hyper";

export function nativePathFinders(): WithAsync<Record<NativeFinderName, (problem: NativeProblem) => NativeSolution>> {
  return nativeDomain("paths");
}
