import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { precisionOption } from "../../../core/math/index.js";
import { truncationOptions } from "../../../core/tensornet/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { MpsBackend } from "./mps-backend.js";

const options = z.object({
  ...truncationOptions,
  precision: precisionOption.optional().describe("Either is met, since it works in double precision."),
});

export type MpsBackendOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    mps: MpsBackendOptions;
  }
}

export default definePlugin({
  name: "ketwork/mps",
  apiVersion: 1,
  provides: [
    backends.provide("mps", {
      summary: "Keeps a matrix product state, which stays small for wide circuits with little entanglement.",
      aliases: ["tensornet-mps"],
      options,
      available: addonAvailability,
      create: ({ maxBond, cutoff }) => new MpsBackend({ maxBond, cutoff }),
    }),
  ],
});
