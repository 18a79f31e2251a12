import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { optimizers } from "../../../core/solvers/index.js";
import { Adam } from "./adam.js";

const options = z.object({
  learningRate: z.number().positive().default(0.05).describe("About the length of a step in each parameter."),
  beta1: z.number().min(0).lt(1).default(0.9).describe("How much of the gradient's running mean a step keeps."),
  beta2: z.number().min(0).lt(1).default(0.999).describe("The same for its square."),
  epsilon: z.number().positive().default(1e-8).describe("Keeps a step finite where the gradient vanishes."),
  gradientTolerance: z.number().min(0).default(1e-6).describe("Converged when no slope within the bounds is steeper."),
});

export type AdamOptions = z.input<typeof options>;

declare module "../../../core/solvers/optimization/optimizer.js" {
  interface OptimizerOptions {
    adam: AdamOptions;
  }
}

export default definePlugin({
  name: "ketwork/adam",
  apiVersion: 1,
  provides: [
    optimizers.provide("adam", {
      summary: "Gradient descent with adaptive moments, for noisy gradients.",
      options,
      create: (settings) => new Adam(settings),
    }),
  ],
});
