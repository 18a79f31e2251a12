import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin, deviceOption } from "../../../core/extension/index.js";
import { precisionOption } from "../../../core/math/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { DensityBackend } from "./density-backend.js";

const options = z.object({
  precision: precisionOption.default("double").describe("Single takes half the memory and time."),
  device: deviceOption,
});

export type DensityMatrixOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    "density-matrix": DensityMatrixOptions;
  }
}

export default definePlugin({
  name: "ketwork/density-matrix",
  apiVersion: 1,
  provides: [
    backends.provide("density-matrix", {
      summary: "Holds the whole density matrix, and so runs noise exactly, on half as many qubits.",
      aliases: ["density-matrix-cpu"],
      options,
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create: (settings, { logger }) => new DensityBackend(settings, logger),
    }),
  ],
});
