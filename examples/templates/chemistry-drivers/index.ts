import type { JobControl } from "ketwork";
import { ChemistryDriver, type ChemistryProblem, type ChemistrySolution, chemistryDrivers } from "ketwork/chemistry";
import { definePlugin, type PluginContext, z } from "ketwork/plugin";

const options = z.object({
  driver: z.string().default("builtin").describe("The driver that does the work."),
});

declare module "ketwork/chemistry" {
  interface ChemistryDriverOptions {
    "my-plugin": z.input<typeof options>;
  }
}

class MyPlugin extends ChemistryDriver {
  readonly #driver: string;
  readonly #context: PluginContext;

  constructor({ driver }: z.output<typeof options>, context: PluginContext) {
    super();
    this.#driver = driver;
    this.#context = context;
  }

  /** Call your own program here. What it cannot do, refuse with `new KetworkError("UNSUPPORTED", ...)`. */
  async solve(problem: ChemistryProblem, control: JobControl): Promise<ChemistrySolution> {
    const { name, instance, release } = chemistryDrivers.in(this.#context.runtime).resolve(this.#driver);
    try {
      const solution = await instance.solve(problem, control);
      this.#context.logger.info(`${name} found ${JSON.stringify(solution.energies)}`);
      return solution;
    } finally {
      release();
    }
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    chemistryDrivers.provide("my-plugin", {
      summary: "Hands the problem to another driver, and logs its energies.",
      options,
      create: (settings, context) => new MyPlugin(settings, context),
    }),
  ],
});
