import { definePlugin, z } from "ketwork/plugin";
import { Gradient, type GradientPoint, gradients, type Steps } from "ketwork/solvers";

const options = z.object({
  step: z.number().positive().default(1e-3).describe("The distance between the points."),
});

declare module "ketwork/solvers" {
  interface GradientOptions {
    "my-plugin": z.input<typeof options>;
  }
}

class MyPlugin extends Gradient {
  readonly #step: number;

  constructor({ step }: z.output<typeof options>) {
    super();
    this.#step = step;
  }

  /** `yield*` takes each energy, so this one method serves plain and asynchronous callers. */
  *compute(point: GradientPoint): Steps<number[]> {
    const gradient: number[] = [];
    for (const [index, centre] of point.parameters.entries()) {
      const energyAt = (steps: number) => point.energyAt(point.parameters.with(index, centre + steps * this.#step));
      const near = (yield* energyAt(1)) - (yield* energyAt(-1));
      const far = (yield* energyAt(2)) - (yield* energyAt(-2));
      gradient.push((8 * near - far) / (12 * this.#step));
    }
    return gradient;
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    gradients.provide("my-plugin", {
      summary: "Differences of fourth order, from four energies for each parameter.",
      options,
      create: (settings) => new MyPlugin(settings),
    }),
  ],
});
