import { definePlugin } from "../../../core/extension/index.js";
import { contractionEngines } from "../../../core/tensornet/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { NativeContractionEngine } from "../../../native/tensornet/contraction.js";

export default definePlugin({
  name: "ketwork/contraction-engine",
  apiVersion: 1,
  provides: [
    contractionEngines.provide("native", {
      summary: "Contracts pairs of tensors tile by tile, with SIMD and threads or on a GPU.",
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create: (_options, { logger }) => new NativeContractionEngine(logger),
    }),
  ],
});
