import { z } from "zod";
import { backends } from "../../../core/circuits/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { AutoBackend } from "./auto-backend.js";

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

export default definePlugin({
  name: "ketwork/auto",
  apiVersion: 1,
  provides: [
    backends.provide("auto", {
      summary: "Picks the first available simulator that can run the program.",
      options,
      create: ({ candidates = PREFERRED, ...passedOn }, { runtime }) =>
        new AutoBackend(backends.in(runtime), candidates, passedOn),
    }),
  ],
});
