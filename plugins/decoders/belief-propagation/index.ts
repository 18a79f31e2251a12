import { z } from "zod";
import { definePlugin, deviceOption } from "../../../core/extension/index.js";
import { precisionOption } from "../../../core/math/index.js";
import { decoders, priorOptions } from "../../../core/qec/index.js";
import type { BpSettings } from "../../../native/decoders/loader.js";
import { BpDecoder } from "./bp-decoder.js";

const count = z.int32().min(1);
const strength = z.number().min(-2).max(2);

const sharedSchema = z.object({
  ...priorOptions,
  scaleFactor: z.number().positive().max(2).default(1).describe("Multiplies the replies of checks in min-sum."),
  precision: precisionOption.default("double").describe("Of the messages."),
  device: deviceOption,
  nThreads: count.max(1024).optional().describe("The most threads: of the CPU, or for each shot on a GPU."),
  bpBatchSize: count.optional().describe("The most shots in belief propagation at once."),
});

const qldpcSchema = sharedSchema
  .extend({
    bpMethod: z.enum(["sum-product", "min-sum"]).default("sum-product").describe("How a check works out its replies."),
    maxIterations: count.default(30).describe("The most rounds of belief propagation for one shot."),
    useOsd: z.boolean().default(false).describe("Runs ordered statistics decoding where belief propagation fails."),
    osdMethod: z.literal([1, 2, 3]).default(1).describe("1 is OSD-0, 2 exhaustive, 3 the combination sweep."),
    osdOrder: z.int32().min(0).default(0).describe("How many free columns methods 2 and 3 combine."),
    osdBatchSize: count.optional().describe("The most shots in OSD at once."),
    useSparsity: z
      .literal(true, "expected true, since there is no dense solver")
      .default(true)
      .describe("For ported programs: the solver is always sparse."),
  })
  .refine(({ bpMethod, scaleFactor }) => bpMethod === "min-sum" || scaleFactor === 1, {
    path: ["scaleFactor"],
    error: 'it needs bpMethod "min-sum"',
  });

const relaySchema = sharedSchema.extend({
  firstLegIterations: count.default(80).describe("The most iterations in the first leg."),
  legIterations: count.default(60).describe("The most iterations in each later leg."),
  maxLegs: count.default(300).describe("The most legs for one shot."),
  solutions: count.default(5).describe("Stops after this many legs have converged, and keeps the lightest answer."),
  gamma0: strength.default(0.125).describe("The memory strength in the first leg."),
  gammaRange: z
    .tuple([strength, strength])
    .refine(([low, high]) => low <= high, "expected the lower end first")
    .default([-0.24, 0.66])
    .describe("Later legs draw each column's memory strength from this interval."),
  seed: z.int().min(0).default(0).describe("Of the memory strengths."),
});

export type QldpcOptions = z.input<typeof qldpcSchema>;
export type RelayBpOptions = z.input<typeof relaySchema>;

declare module "../../../core/qec/decoder-point.js" {
  interface DecoderOptions {
    qldpc: QldpcOptions;
    "nv-qldpc-decoder": QldpcOptions;
    "relay-bp": RelayBpOptions;
  }
}

function sharedSettings({ precision, scaleFactor, nThreads, bpBatchSize }: z.output<typeof sharedSchema>) {
  return { isSingle: precision === "single", scale: scaleFactor, threads: nThreads, bpShots: bpBatchSize };
}

function qldpcSettings(options: z.output<typeof qldpcSchema>): BpSettings {
  return {
    ...sharedSettings(options),
    isSumProduct: options.bpMethod === "sum-product",
    iterations: options.maxIterations,
    osdMethod: options.useOsd ? options.osdMethod : 0,
    osdOrder: options.osdOrder,
    osdShots: options.osdBatchSize,
  };
}

function relaySettings(options: z.output<typeof relaySchema>): BpSettings {
  const { maxLegs: legs, legIterations, solutions, gamma0: firstStrength, gammaRange, seed } = options;
  const [lowestStrength, highestStrength] = gammaRange;
  return {
    ...sharedSettings(options),
    isSumProduct: false,
    iterations: options.firstLegIterations,
    relay: { legs, legIterations, solutions, firstStrength, lowestStrength, highestStrength, seed },
    osdMethod: 0,
    osdOrder: 0,
  };
}

export default definePlugin({
  name: "ketwork/belief-propagation",
  apiVersion: 1,
  provides: [
    decoders.provide("qldpc", {
      summary: "Belief propagation, with ordered statistics decoding (OSD) where it fails.",
      aliases: ["nv-qldpc-decoder"],
      devices: ["cpu", "cuda"],
      options: qldpcSchema,
      create: (problem, options, { logger }) => new BpDecoder(problem, options, qldpcSettings(options), logger),
    }),
    decoders.provide("relay-bp", {
      summary: "Belief propagation with disordered memory, run in legs.",
      devices: ["cpu", "cuda"],
      options: relaySchema,
      create: (problem, options, { logger }) => new BpDecoder(problem, options, relaySettings(options), logger),
    }),
  ],
});
