import { z } from "zod";
import type { Choice, OptionsOf, PluginName } from "../extension/choice.js";
import { defineExtensionPoint } from "../extension/extension-point.js";
import type { Runtime } from "../extension/runtime.js";
import { isList } from "../math/sparse-binary-matrix.js";
import { Decoder } from "./decoder.js";
import type { DecodingProblem } from "./decoding-problem.js";
import { checkProbabilities } from "./probabilities.js";
import type { StreamingDecoder } from "./streaming-decoder.js";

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
): Name extends "sliding-window" ? StreamingDecoder : Decoder;
export function getDecoder(name: string, problem: DecodingProblem, options?: Record<string, unknown>): Decoder {
  return decoders.get(name, problem, options);
}

/** The capability of a decoder that takes each `^` part of a model's errors as a column, as matching does. */
export const DECOMPOSED_ERRORS = "decomposed-errors";

export function wantsDecomposedErrors(choice: string | { readonly name: string }, runtime?: Runtime): boolean {
  const { name, ...options } = typeof choice === "string" ? { name: choice } : choice;
  return decoders.in(runtime).getCapabilities(name, options).includes(DECOMPOSED_ERRORS);
}

/** For the schema of an algorithm that makes its own problems, and so cannot take a decoder that is already made. */
export const decoderNameOption = z.union(
  [z.string(), z.looseObject({ name: z.string() })],
  'expected "name" or { name, ...options }',
);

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
