import { z } from "zod";
import type { Choice, OptionsOf, PluginName } from "../extension/choice.js";
import { defineExtensionPoint } from "../extension/extension-point.js";
import type { Runtime } from "../extension/runtime.js";
import { Decoder } from "./decoder.js";
import type { DecodingProblem } from "./decoding-problem.js";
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
