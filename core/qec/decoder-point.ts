import { z } from "zod";
import type { Choice, OptionsOf, PluginName } from "../extension/choice.js";
import { defineExtensionPoint } from "../extension/extension-point.js";
import { isList } from "../math/sparse-binary-matrix.js";
import { Decoder } from "./decoder.js";
import type { DecodingProblem } from "./decoding-problem.js";
import { checkProbabilities } from "./probabilities.js";

/** Each decoder's options, by its name. Plugins add to it by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface DecoderOptions {}

export type DecoderChoice = Choice<Decoder, DecoderOptions>;

export const decoders = defineExtensionPoint<Decoder, [problem: DecodingProblem], DecoderOptions>({
  name: "decoders",
  noun: "decoder",
  arity: 1,
  isInstance: (value) => value instanceof Decoder,
});

/** Prepares a decoder for an error model or a parity-check matrix. */
export function getDecoder<Name extends PluginName<DecoderOptions>>(
  name: Name,
  problem: DecodingProblem,
  options?: OptionsOf<DecoderOptions, Name>,
): Decoder {
  return decoders.get(name, problem, options);
}

const DEFAULT_ERROR_RATE = 0.001;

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
  { errorRate, errorRateVec }: { readonly errorRate?: number; readonly errorRateVec?: ArrayLike<number> },
): Float64Array {
  if (errorRateVec !== undefined) return checkProbabilities(errorRateVec, checks.columns, "errorRateVec");
  if (errorRate === undefined && priors !== undefined) return priors;
  return new Float64Array(checks.columns).fill(errorRate ?? DEFAULT_ERROR_RATE);
}
