// Builds a checkout. Each argument is a step, and the steps run in the order given.
import { buildAddons, stageAddons } from "./lib/addons.js";
import { buildCudaAddon, buildCudaAddonIfPossible, buildEmulatedAddon } from "./lib/cuda.js";
import { installDependencies } from "./lib/dependencies.js";
import { fail } from "./lib/process.js";
import { buildTypeScript } from "./lib/typescript.js";

/** @type {Record<string, () => void>} */
const steps = {
  dependencies: installDependencies,
  native: buildAddons,
  cuda: buildCudaAddon,
  "cuda-if-possible": buildCudaAddonIfPossible,
  emulator: buildEmulatedAddon,
  ts: buildTypeScript,
  stage: stageAddons,
};

for (const name of process.argv.slice(2)) {
  if (!Object.hasOwn(steps, name)) fail(`unknown step "${name}". The steps are: ${Object.keys(steps).join(", ")}.`);
  steps[name]();
}
