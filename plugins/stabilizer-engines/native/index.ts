import { z } from "zod";
import { definePlugin, deviceOption } from "../../../core/extension/index.js";
import { stabilizerEngines } from "../../../core/qec/index.js";
import { NativeEngine } from "./native-engine.js";

export default definePlugin({
  name: "ketwork/stabilizer-engine",
  apiVersion: 1,
  provides: [
    stabilizerEngines.provide("native", {
      summary: "Samples stabilizer circuits by Pauli frames, and finds their error models.",
      options: z.object({ device: deviceOption }),
      devices: ["cpu", "cuda"],
      create: ({ device }, { logger }) => new NativeEngine(device, logger),
    }),
  ],
});
