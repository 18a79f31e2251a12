import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { precisionOption } from "../../../core/math/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { cpuEngine } from "../../../native/statevector/engine.js";
import { EngineBackend } from "../../../native/statevector/engine-backend.js";

const options = z.object({
  precision: precisionOption.default("double").describe("Single takes half the memory and time."),
  numQpus: z.int().min(1).max(1024).default(1).describe("How many queues run jobs side by side, on the same threads."),
});

export type StatevectorOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    statevector: StatevectorOptions;
  }
}

export default definePlugin({
  name: "ketwork/statevector",
  apiVersion: 1,
  provides: [
    backends.provide("statevector", {
      summary: "Holds every amplitude in memory, and works on them with SIMD and threads.",
      aliases: ["qpp-cpu"],
      options,
      available: addonAvailability,
      create: (settings) => new EngineBackend(cpuEngine(), settings),
    }),
  ],
});
