import { z } from "zod";
import { isList } from "../math/lists.js";
import type { Decoder } from "./decoder.js";
import { checkProbabilities } from "./probabilities.js";

const DEFAULT_ERROR_RATE = 0.001;

export interface PriorOptions {
  readonly errorRate?: number;
  readonly errorRateVec?: ArrayLike<number>;
}

/** To spread into the schema of a decoder that weighs errors. */
export const priorOptions = {
  errorRate: z.number().min(0).max(1).optional().describe("The probability of every column; overrides the model's."),
  errorRateVec: z
    .custom<ArrayLike<number>>(isList, "expected an array of probabilities")
    .optional()
    .describe("The probability of each column; overrides errorRate."),
};

/** The options come first, then the problem's own priors, then 0.001. */
export function choosePriors(
  { checks, priors }: Pick<Decoder, "checks" | "priors">,
  { errorRate, errorRateVec }: PriorOptions,
): Float64Array {
  if (errorRateVec !== undefined) return checkProbabilities(errorRateVec, checks.columns, "errorRateVec");
  if (errorRate === undefined && priors !== undefined) return priors;
  return new Float64Array(checks.columns).fill(errorRate ?? DEFAULT_ERROR_RATE);
}
