import type { Logger } from "ketwork";
import { definePlugin, inject, LOGGER, OPTIONS, z } from "ketwork/plugin";
import { type Objective, Optimizer, optimizers, type SearchEnd } from "ketwork/solvers";
import { Distribution, type Trial } from "./distribution.js";

const options = z.object({
  initialStep: z.number().positive().default(0.3).describe("The spread of the first generation."),
  population: z.int().min(4).optional().describe("Trials in a generation; by default 4 + 3 ln n for n parameters."),
  stepTolerance: z.number().positive().default(1e-5).describe("Converged when no parameter has a wider spread."),
});

type Settings = z.output<typeof options>;

declare module "ketwork/solvers" {
  interface OptimizerOptions {
    "cma-es": z.input<typeof options>;
  }
}

class CmaEs extends Optimizer {
  constructor(
    @inject(OPTIONS) private readonly settings: Settings,
    @inject(LOGGER) private readonly logger: Logger,
  ) {
    super();
  }

  async search(objective: Objective, start: number[]): Promise<SearchEnd> {
    const { initialStep, stepTolerance, population = 4 + Math.floor(3 * Math.log(start.length)) } = this.settings;
    const distribution = new Distribution(start, initialStep, population);
    while (distribution.widestSpread > stepTolerance) {
      const trials: Trial[] = [];
      for (let count = 0; count < population; count++) {
        const parameters = objective.clamp(distribution.draw(objective.random));
        trials.push({ parameters, value: await objective.valueAsync(parameters) });
      }
      trials.sort((left, right) => left.value - right.value);
      distribution.learn(trials);
      objective.endIteration(trials[0].parameters, trials[0].value);
      this.logger.debug(`cma-es: value ${trials[0].value}, spread ${distribution.widestSpread}`);
      // Along a direction that changes nothing, such as a global phase, the spread would never shrink.
      if (trials[0].value === trials[population - 1].value && distribution.generation > population) break;
    }
    return { reason: "converged" };
  }
}

export default definePlugin({
  name: "ketwork-plugin-cma-es",
  apiVersion: 1,
  provides: [
    optimizers.provide("cma-es", {
      summary: "An evolution strategy that learns a spread for each parameter; it needs no gradient.",
      options,
      useClass: CmaEs,
    }),
  ],
});
