import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { stateVectorEngines } from "../../../core/statevector/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { deviceOption } from "../../../native/cuda.js";
import { selectEngine } from "../../../native/statevector/select-engine.js";
import { NativeBatch } from "./native-batch.js";

export default definePlugin({
  name: "ketwork/statevector-engine",
  apiVersion: 1,
  provides: [
    stateVectorEngines.provide("native", {
      summary: "Holds the amplitudes of ketwork/statevector.",
      options: z.object({ device: deviceOption }),
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create(shape, { device }, { logger }) {
        const bytes = (shape.precision === "single" ? 8 : 16) * 2 ** shape.numQubits;
        return new NativeBatch(selectEngine({ device, bytes, count: shape.size, logger }), shape);
      },
    }),
  ],
});
