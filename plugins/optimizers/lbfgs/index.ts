import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { optimizers } from "../../../core/solvers/index.js";
import { Lbfgs } from "./lbfgs.js";

const options = z.object({
  gradientTolerance: z.number().min(0).default(1e-6).describe("Converged when no slope within the bounds is steeper."),
  valueTolerance: z
    .number()
    .min(0)
    .default(1e-14)
    .describe("Converged when a step gains less than this share of max(1, |value|)."),
  memory: z.int().min(1).default(30).describe("How many steps the estimate of the curvature rests on."),
});

export type LbfgsOptions = z.input<typeof options>;

declare module "../../../core/solvers/optimization/optimizer.js" {
  interface OptimizerOptions {
    lbfgs: LbfgsOptions;
  }
}

export default definePlugin({
  name: "ketwork/lbfgs",
  apiVersion: 1,
  provides: [
    optimizers.provide("lbfgs", {
      summary: "Limited-memory BFGS with a strong Wolfe line search.",
      aliases: ["l-bfgs-b"],
      options,
      create: (settings) => new Lbfgs(settings),
    }),
  ],
});
