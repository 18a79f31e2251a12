import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin, type Logger } from "../../../core/extension/index.js";
import { gainsFromGpu } from "../../../native/statevector/select-engine.js";
import { AutoBackend, type Favourites } from "./auto-backend.js";

/** The built-in simulators, the most preferred first. A third party's backend may be remote, so it must be asked for. */
const PREFERRED = ["statevector", "stabilizer"];

const options = z.looseObject({
  candidates: z.array(z.string()).min(1).optional().describe("The backends to try, in order."),
  precision: z.enum(["single", "double"]).optional().describe("Passed on to the chosen backend, as all others are."),
});

export type AutoOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    auto: AutoOptions;
  }
}

/** A small job never loads the driver. Any option but `precision` is meant for one of the other simulators. */
function gpuIfItGains({ precision, ...others }: AutoOptions, logger: Logger): Favourites {
  return ({ circuit }) => {
    const bytes = (precision === "single" ? 8 : 16) * 2 ** circuit.numQubits;
    return Object.keys(others).length === 0 && gainsFromGpu({ bytes, logger }) ? ["cuda"] : [];
  };
}

export default definePlugin({
  name: "ketwork/auto",
  apiVersion: 1,
  provides: [
    backends.provide("auto", {
      summary: "Picks the first available simulator that can run the program.",
      options,
      create: ({ candidates, ...passedOn }, { runtime, logger }) =>
        candidates
          ? new AutoBackend(backends.in(runtime), candidates, passedOn)
          : new AutoBackend(backends.in(runtime), PREFERRED, passedOn, gpuIfItGains(passedOn, logger)),
    }),
  ],
});
