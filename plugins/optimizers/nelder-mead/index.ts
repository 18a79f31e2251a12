import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { optimizers } from "../../../core/solvers/index.js";
import { NelderMead } from "./nelder-mead.js";

const options = z.object({
  initialStep: z.number().positive().default(0.5).describe("The length of the first simplex's edges."),
  stepTolerance: z
    .number()
    .min(0)
    .default(1e-4)
    .describe("Converged when the corners are this close, and their values too."),
  valueTolerance: z.number().min(0).default(1e-6).describe("How close the values at the corners must be."),
});

export type NelderMeadOptions = z.input<typeof options>;

declare module "../../../core/solvers/optimization/optimizer.js" {
  interface OptimizerOptions {
    "nelder-mead": NelderMeadOptions;
  }
}

export default definePlugin({
  name: "ketwork/nelder-mead",
  apiVersion: 1,
  provides: [
    optimizers.provide("nelder-mead", {
      summary: "The downhill simplex, adapted to the dimension; needs no gradient.",
      options,
      create: (settings) => new NelderMead(settings),
    }),
  ],
});
