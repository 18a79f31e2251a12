import { z } from "zod";
import { integrators } from "../../core/dynamics/index.js";
import { definePlugin, type Provision } from "../../core/extension/index.js";
import { Adams } from "./adams.js";
import { Bdf } from "./bdf.js";
import { dopri8 } from "./dopri8-tableau.js";
import { Krylov } from "./krylov.js";
import { RungeKutta } from "./runge-kutta.js";
import { bogackiShampine, classic, dopri5, euler, heun, midpoint, type Tableau, threeEighths } from "./tableaus.js";

const fixed = z.object({
  maxStep: z.number().positive().optional().describe("The longest step. No step passes a time of the schedule."),
});
const adaptive = fixed.extend({
  rtol: z.number().positive().optional().describe("A step's relative error: 1e-8, or 1e-5 in single precision."),
  atol: z.number().positive().optional().describe("A step's absolute error: 1e-10, or 1e-7 in single precision."),
});
const rungeKutta = fixed.extend({ order: z.literal([1, 2, 4]).default(4).describe("Euler, midpoint or classical.") });
const adams = adaptive.extend({ order: z.int().min(2).max(8).default(6).describe("The order after the start.") });
const bdf = adaptive.extend({ order: z.int().min(1).max(5).default(5).describe("The highest order that it chooses.") });
const krylov = adaptive.extend({
  maxDimension: z.int().min(4).max(200).default(28).describe("The most vectors in a Krylov space."),
});

export type FixedStepOptions = z.input<typeof fixed>;
export type AdaptiveOptions = z.input<typeof adaptive>;

declare module "../../core/dynamics/integration/integrator.js" {
  interface IntegratorOptions {
    "runge-kutta": z.input<typeof rungeKutta>;
    euler: FixedStepOptions;
    midpoint: FixedStepOptions;
    rk4: FixedStepOptions;
    "adaptive-heun": AdaptiveOptions;
    bosh3: AdaptiveOptions;
    dopri5: AdaptiveOptions;
    dopri8: AdaptiveOptions;
    "explicit-adams": z.input<typeof adams>;
    "implicit-adams": z.input<typeof adams>;
    bdf: z.input<typeof bdf>;
    krylov: z.input<typeof krylov>;
  }
}

const devices = ["cpu", "cuda"] as const;

function provideTableau(name: string, tableau: Tableau, alias: string, summary: string): Provision {
  return integrators.provide(name, {
    summary,
    aliases: [`CUDATorchDiffEq${alias}Integrator`],
    devices,
    options: tableau.errors.length > 0 ? adaptive : fixed,
    create: (settings) => new RungeKutta(tableau, settings),
  });
}

export default definePlugin({
  name: "ketwork/integrators",
  apiVersion: 1,
  provides: [
    integrators.provide("runge-kutta", {
      summary: "Fixed steps of order 1, 2 or 4.",
      aliases: ["RungeKuttaIntegrator"],
      devices,
      options: rungeKutta,
      create: (settings) => new RungeKutta({ 1: euler, 2: midpoint, 4: classic }[settings.order], settings),
    }),
    provideTableau("euler", euler, "Euler", "Fixed steps of order 1."),
    provideTableau("midpoint", midpoint, "Midpoint", "Fixed steps of order 2."),
    provideTableau("rk4", threeEighths, "RK4", "Fixed steps of order 4, by the 3/8 rule."),
    provideTableau("adaptive-heun", heun, "AdaptiveHeun", "Adaptive steps of order 2."),
    provideTableau("bosh3", bogackiShampine, "Bosh3", "Adaptive steps of order 3, by Bogacki and Shampine."),
    provideTableau("dopri5", dopri5, "Dopri5", "Adaptive steps of order 5, by Dormand and Prince."),
    provideTableau("dopri8", dopri8, "Dopri8", "Adaptive steps of order 8, by Dormand and Prince. The default."),
    integrators.provide("explicit-adams", {
      summary: "Adaptive Adams-Bashforth, with one evaluation a step.",
      aliases: ["CUDATorchDiffEqExplicitAdamsIntegrator"],
      devices,
      options: adams,
      create: (settings) => new Adams(settings, false),
    }),
    integrators.provide("implicit-adams", {
      summary: "Adaptive Adams-Bashforth-Moulton, which predicts and corrects.",
      aliases: ["CUDATorchDiffEqImplicitAdamsIntegrator"],
      devices,
      options: adams,
      create: (settings) => new Adams(settings, true),
    }),
    integrators.provide("bdf", {
      summary: "Backward differentiation for stiff problems, with no matrix.",
      aliases: ["zvode", "ScipyZvodeIntegrator"],
      devices,
      options: bdf,
      create: (settings) => new Bdf(settings),
    }),
    integrators.provide("krylov", {
      summary: "The exponential of a constant generator, in a Krylov space.",
      devices,
      options: krylov,
      create: (settings) => new Krylov(settings),
    }),
  ],
});
