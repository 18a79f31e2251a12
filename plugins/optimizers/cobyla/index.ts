import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { optimizers } from "../../../core/solvers/index.js";
import { Cobyla } from "./cobyla.js";

const options = z.object({
  initialStep: z.number().positive().default(1).describe("The first radius of the trust region."),
  stepTolerance: z.number().positive().default(1e-5).describe("Converged when steps of this length gain nothing."),
});

export type CobylaOptions = z.input<typeof options>;

declare module "../../../core/solvers/optimization/optimizer.js" {
  interface OptimizerOptions {
    cobyla: CobylaOptions;
  }
}

export default definePlugin({
  name: "ketwork/cobyla",
  apiVersion: 1,
  provides: [
    optimizers.provide("cobyla", {
      summary: "Powell's linear models in a trust region; needs no gradient.",
      options,
      create: (settings) => new Cobyla(settings),
    }),
  ],
});
