import { definePlugin, z } from "ketwork/plugin";
import { decoders } from "ketwork/qec";
import { addonAvailability, loadAddon } from "./addon.js";
import { UnionFindDecoder } from "./decoder.js";

const options = z.object({
  device: z.enum(["auto", "cpu", "cuda"]).default("auto").describe("Where batches are decoded."),
});

declare module "ketwork/qec" {
  interface DecoderOptions {
    "union-find": z.input<typeof options>;
  }
}

export default definePlugin({
  name: "ketwork-plugin-union-find",
  apiVersion: 1,
  provides: [
    decoders.provide("union-find", {
      summary: "Grows clusters round the fired checks, and peels a correction from them.",
      options,
      devices: ["cpu", "cuda"],
      capabilities: ["decomposed-errors"],
      available: addonAvailability,
      create: (problem, { device }) => new UnionFindDecoder(problem, device, loadAddon()),
    }),
  ],
});
