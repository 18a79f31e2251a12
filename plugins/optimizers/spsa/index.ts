import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { optimizers } from "../../../core/solvers/index.js";
import { Spsa } from "./spsa.js";

const options = z.object({
  initialStep: z.number().positive().default(0.3).describe("About the length of the first step in each parameter."),
  perturbation: z.number().positive().default(0.1).describe("How far to either side the first values are taken."),
  alpha: z.number().min(0).default(0.602).describe("The power of the iteration by which steps shrink."),
  gamma: z.number().min(0).default(0.101).describe("The same for perturbations."),
  stepTolerance: z.number().min(0).default(1e-6).describe("Converged when ten steps in a row are shorter."),
});

export type SpsaOptions = z.input<typeof options>;

declare module "../../../core/solvers/optimization/optimizer.js" {
  interface OptimizerOptions {
    spsa: SpsaOptions;
  }
}

export default definePlugin({
  name: "ketwork/spsa",
  apiVersion: 1,
  provides: [
    optimizers.provide("spsa", {
      summary: "Simultaneous perturbation: two values a step in any dimension, for noisy functions.",
      options,
      create: (settings) => new Spsa(settings),
    }),
  ],
});
