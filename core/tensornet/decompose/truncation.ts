import { z } from "zod";
import { type Runtime, runtimeOption } from "../../extension/index.js";

/** The strictest of the limits holds, but one singular value always stays. */
export interface SvdOptions {
  /** The most singular values to keep. */
  readonly maxBond?: number;
  /** The share of the weight, which is the sum of the squared values, that may be discarded. */
  readonly cutoff?: number;
  /** Values below this are discarded. */
  readonly absoluteCutoff?: number;
  /** Values below this times the largest are discarded. */
  readonly relativeCutoff?: number;
  /** Scales the kept values so that their sum, the sum of their squares, or the largest is 1. */
  readonly normalization?: "l1" | "l2" | "max";
  /** Which results are multiplied by the values; with "both", each by their square roots. By default neither is. */
  readonly absorb?: "left" | "right" | "both";
  readonly runtime?: Runtime;
}

export const svdOptions = z.object({
  maxBond: z.int().min(1).optional(),
  cutoff: z.number().min(0).lt(1).optional(),
  absoluteCutoff: z.number().min(0).optional(),
  relativeCutoff: z.number().min(0).max(1).optional(),
  normalization: z.enum(["l1", "l2", "max"]).optional(),
  absorb: z.enum(["left", "right", "both"]).optional(),
  runtime: runtimeOption,
});

const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** Takes values that fall. They are squared only as shares of the largest, so that tiny ones do not underflow. */
export function truncate(all: Float64Array, options: SvdOptions): { values: Float64Array; discardedWeight: number } {
  const { maxBond = Infinity, cutoff = -1, absoluteCutoff = 0, relativeCutoff = 0, normalization } = options;
  const largest = all[0] || 1;
  const weights = all.map((value) => (value / largest) ** 2);
  const total = sumOf(weights) || 1;
  const least = Math.max(absoluteCutoff, relativeCutoff * largest);
  let [kept, discardedWeight] = [all.length, 0];
  for (; kept > 1; kept--) {
    const more = discardedWeight + weights[kept - 1] / total;
    if (kept <= maxBond && all[kept - 1] >= least && more > cutoff) break;
    discardedWeight = more;
  }
  const values = all.slice(0, kept);
  if (normalization === undefined || all[0] === 0) return { values, discardedWeight };
  const norms = { l1: sumOf(values), l2: largest * Math.sqrt(sumOf(weights.subarray(0, kept))), max: largest };
  return { values: values.map((value) => value / norms[normalization]), discardedWeight };
}
