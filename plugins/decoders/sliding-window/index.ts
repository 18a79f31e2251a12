import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import {
  DECOMPOSED_ERRORS,
  decoderNameOption,
  decoders,
  priorOptions,
  wantsDecomposedErrors,
} from "../../../core/qec/index.js";
import { SlidingWindowDecoder } from "./sliding-window-decoder.js";

const count = z.int().min(1);

const optionsSchema = z
  .object({
    ...priorOptions,
    decoder: decoderNameOption.default({ name: "qldpc", useOsd: true }).describe("Decodes each window."),
    windowSize: count.default(6).describe("The rounds in a window."),
    stepSize: count.default(1).describe("The rounds that each window commits to."),
    syndromesPerRound: z
      .union([count, z.array(count).readonly()], "expected a number of detectors, or a list of them")
      .optional()
      .describe("One number, or one for each round. Without it, a detector's last coordinate gives its round."),
  })
  .refine(({ windowSize, stepSize }) => stepSize <= windowSize, {
    path: ["stepSize"],
    error: "expected at most windowSize",
  });

export type SlidingWindowOptions = z.input<typeof optionsSchema>;

declare module "../../../core/qec/decoder-point.js" {
  interface DecoderOptions {
    "sliding-window": SlidingWindowOptions;
  }
}

export default definePlugin({
  name: "ketwork/sliding-window",
  apiVersion: 1,
  provides: [
    decoders.provide("sliding-window", {
      summary: "Runs another decoder on a few rounds at a time, as they arrive.",
      options: optionsSchema,
      capabilities: ({ decoder }, { runtime }) => (wantsDecomposedErrors(decoder, runtime) ? [DECOMPOSED_ERRORS] : []),
      create: (problem, options, { runtime }) => new SlidingWindowDecoder(problem, options, runtime),
    }),
  ],
});
