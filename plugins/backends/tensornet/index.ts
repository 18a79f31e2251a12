import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin, deviceOption } from "../../../core/extension/index.js";
import { precisionOption } from "../../../core/math/index.js";
import { pathOptions } from "../../../core/tensornet/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { TensorNetworkBackend } from "./tensornet-backend.js";

const options = z.object({
  precision: precisionOption.default("double").describe("Of every tensor."),
  device: deviceOption.describe("Where networks are contracted."),
  pathFinder: pathOptions.pathFinder.describe('By default "hyper", or gate after gate where that is cheaper.'),
  seconds: pathOptions.seconds.describe("How long to search for each network's path."),
  trials: pathOptions.trials.describe("How many trees to try for each network."),
  memoryLimit: pathOptions.memoryLimit.describe("Bytes to slice each contraction to; by default 2 GiB and the result."),
});

export type TensornetOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    tensornet: TensornetOptions;
  }
}

export default definePlugin({
  name: "ketwork/tensornet",
  apiVersion: 1,
  provides: [
    backends.provide("tensornet", {
      summary: "Contracts circuits as tensor networks: exact, for wide and shallow circuits.",
      options,
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create: (settings, { runtime }) => new TensorNetworkBackend({ ...settings, runtime }),
    }),
  ],
});
