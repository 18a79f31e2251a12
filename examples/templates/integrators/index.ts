import { Integrator, integrators, type OdeSystem, type Stepper } from "ketwork/dynamics";
import { definePlugin, z } from "ketwork/plugin";

const options = z.object({
  maxStep: z.number().positive().optional().describe("The longest step; by default the schedule's spacing."),
});

declare module "ketwork/dynamics" {
  interface IntegratorOptions {
    "my-plugin": z.input<typeof options>;
  }
}

/** The states stay in the engine's memory, so the same code runs on the CPU and on a GPU. */
class MyPlugin extends Integrator {
  readonly order = 2;

  start(system: OdeSystem): Stepper {
    const [early, late, guess] = [system.allocate(), system.allocate(), system.allocate()];
    return (state, time, limit) => {
      const step = limit - time;
      system.derivative(early, time, state);
      system.combine(guess, [1, step], [state, early]);
      system.derivative(late, limit, guess);
      system.combine(state, [1, step / 2, step / 2], [state, early, late]);
      return limit;
    };
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    integrators.provide("my-plugin", {
      summary: "Heun's method, with a fixed step.",
      options,
      create: (settings) => new MyPlugin(settings),
    }),
  ],
});
