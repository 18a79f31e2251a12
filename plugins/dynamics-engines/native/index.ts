import { dynamicsEngines } from "../../../core/dynamics/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { NativeDynamicsEngine } from "../../../native/dynamics/engine.js";

export default definePlugin({
  name: "ketwork/dynamics-engine",
  apiVersion: 1,
  provides: [
    dynamicsEngines.provide("native", {
      summary: "Applies operators to dense states term by term, with SIMD and threads or on a GPU.",
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create: (_options, { logger }) => new NativeDynamicsEngine(logger),
    }),
  ],
});
