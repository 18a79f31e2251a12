import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { DECOMPOSED_ERRORS, decoders, priorOptions } from "../../../core/qec/index.js";
import { MatchingDecoder } from "./matching-decoder.js";

const optionsSchema = z.object({
  ...priorOptions,
  correlated: z.boolean().default(false).describe("Matches twice, reweighting by the errors that have several parts."),
});

export type MatchingOptions = z.input<typeof optionsSchema>;

declare module "../../../core/qec/decoder-point.js" {
  interface DecoderOptions {
    matching: MatchingOptions;
  }
}

export default definePlugin({
  name: "ketwork/matching",
  apiVersion: 1,
  provides: [
    decoders.provide("matching", {
      summary: "Exact minimum-weight perfect matching, by the sparse blossom algorithm.",
      options: optionsSchema,
      capabilities: [DECOMPOSED_ERRORS],
      create: (problem, options) => new MatchingDecoder(problem, options),
    }),
  ],
});
