import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { gradients } from "../../../core/solvers/index.js";
import { Adjoint, FiniteDifference, ParameterShift } from "./gradients.js";

const differenceOptions = z.object({
  step: z.number().positive().optional().describe("By default 1e-4 if central and 1e-6 if forward; with shots, 0.1."),
});

export type DifferenceOptions = z.input<typeof differenceOptions>;

declare module "../../../core/solvers/gradients/gradient.js" {
  interface GradientOptions {
    "parameter-shift": Record<never, never>;
    "central-difference": DifferenceOptions;
    "forward-difference": DifferenceOptions;
    adjoint: Record<never, never>;
  }
}

export default definePlugin({
  name: "ketwork/gradients",
  apiVersion: 1,
  provides: [
    gradients.provide("parameter-shift", {
      summary: "Exact on any backend, from two or four energies for each gate angle.",
      create: () => new ParameterShift(),
    }),
    gradients.provide("central-difference", {
      summary: "Two energies for each parameter, for any ansatz.",
      options: differenceOptions,
      create: ({ step }) => new FiniteDifference("central", step),
    }),
    gradients.provide("forward-difference", {
      summary: "One more energy for each parameter, for any ansatz.",
      options: differenceOptions,
      create: ({ step }) => new FiniteDifference("forward", step),
    }),
    gradients.provide("adjoint", {
      summary: "The whole gradient for a few simulations, on a state vector.",
      devices: ["cpu", "cuda"],
      create: () => new Adjoint(),
    }),
  ],
});
