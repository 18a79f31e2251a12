import { definePlugin, z } from "ketwork/plugin";
import { type Objective, Optimizer, optimizers, type SearchEnd } from "ketwork/solvers";

const options = z.object({
  initialStep: z.number().positive().default(0.5).describe("How far the first trials go."),
  stepTolerance: z.number().positive().default(1e-5).describe("Converged when the step is shorter."),
});

declare module "ketwork/solvers" {
  interface OptimizerOptions {
    "my-plugin": z.input<typeof options>;
  }
}

class MyPlugin extends Optimizer {
  readonly #settings: z.output<typeof options>;

  constructor(settings: z.output<typeof options>) {
    super();
    this.#settings = settings;
  }

  /** The objective throws at a limit or an abort, which ends the search with the best point so far. */
  async search(objective: Objective, start: number[]): Promise<SearchEnd> {
    let best = { parameters: start, value: await objective.valueAsync(start) };
    let step = this.#settings.initialStep;
    while (step >= this.#settings.stepTolerance) {
      const before = best;
      for (const index of start.keys()) {
        for (const move of [step, -step]) {
          const parameters = objective.clamp(best.parameters.with(index, best.parameters[index] + move));
          const value = await objective.valueAsync(parameters);
          if (value < best.value) best = { parameters, value };
        }
      }
      objective.endIteration(best.parameters, best.value);
      if (best === before) step /= 2;
    }
    return best;
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    optimizers.provide("my-plugin", {
      summary: "Tries a step along each axis, and halves it when none helps.",
      options,
      create: (settings) => new MyPlugin(settings),
    }),
  ],
});
