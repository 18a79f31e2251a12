import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { precisionOption } from "../../../core/math/index.js";
import { cudaAvailability, numAvailableGpus } from "../../../native/cuda.js";
import { EngineBackend } from "../../../native/statevector/engine-backend.js";
import { cudaEngine } from "../../../native/statevector/select-engine.js";

const options = z.object({
  precision: precisionOption.default("double").describe("Single takes half the memory."),
  mqpu: z.boolean().default(false).describe("One QPU for each GPU, in place of one QPU on the first."),
});

export type CudaOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    cuda: CudaOptions;
    nvidia: CudaOptions;
  }
}

export default definePlugin({
  name: "ketwork/cuda",
  apiVersion: 1,
  provides: [
    backends.provide("cuda", {
      summary: "Holds every amplitude in the memory of an NVIDIA GPU.",
      aliases: ["nvidia"],
      options,
      devices: ["cuda"],
      available: cudaAvailability,
      create: ({ precision, mqpu }) =>
        new EngineBackend(cudaEngine(), { precision, numQpus: mqpu ? numAvailableGpus() : 1 }),
    }),
  ],
});
