import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { decoders, priorOptions } from "../../../core/qec/index.js";
import { LookupDecoder } from "./lookup-decoder.js";

const singleSchema = z.object(priorOptions);
const multiSchema = z.object({
  ...priorOptions,
  lutErrorDepth: z.int().min(1).default(2).describe("The most errors in one entry of the table."),
});

export type MultiErrorLutOptions = z.input<typeof multiSchema>;

declare module "../../../core/qec/decoder-point.js" {
  interface DecoderOptions {
    "single-error-lut": z.input<typeof singleSchema>;
    "multi-error-lut": MultiErrorLutOptions;
  }
}

export default definePlugin({
  name: "ketwork/lut",
  apiVersion: 1,
  provides: [
    decoders.provide("single-error-lut", {
      summary: "Looks up the likeliest single error.",
      options: singleSchema,
      create: (problem, options) => new LookupDecoder(problem, { ...options, lutErrorDepth: 1 }),
    }),
    decoders.provide("multi-error-lut", {
      summary: "Looks up the likeliest set of a few errors.",
      options: multiSchema,
      create: (problem, options) => new LookupDecoder(problem, options),
    }),
  ],
});
