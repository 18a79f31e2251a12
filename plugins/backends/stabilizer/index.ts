import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin, deviceOption } from "../../../core/extension/index.js";
import { precisionOption } from "../../../core/math/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { StabilizerBackend } from "./stabilizer-backend.js";

const options = z.object({
  device: deviceOption.describe("Where Pauli frames are sampled."),
  precision: precisionOption.optional().describe("Either is met, since the simulation is exact."),
});

export type StabilizerOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    stabilizer: StabilizerOptions;
  }
}

export default definePlugin({
  name: "ketwork/stabilizer",
  apiVersion: 1,
  provides: [
    backends.provide("stabilizer", {
      summary: "Runs Clifford circuits on thousands of qubits, by a tableau and Pauli frames.",
      aliases: ["stim"],
      options,
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create: ({ device }, { runtime }) => new StabilizerBackend(device, runtime),
    }),
  ],
});
