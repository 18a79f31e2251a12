// Builds a checkout. Each argument is a step, and the steps run in the order given.
import { join } from "node:path";
import { buildAddons, stageAddons } from "./lib/addons.js";
import { buildCudaAddon, buildCudaAddonIfPossible, buildEmulatedAddon } from "./lib/cuda.js";
import { installDependencies } from "./lib/dependencies.js";
import { fail, isCheckout, root } from "./lib/process.js";
import { buildTypeScript } from "./lib/typescript.js";

/** @type {Record<string, () => void>} */
const steps = {
  dependencies: installDependencies,
  tools: () => installDependencies(join(root, "scripts", "tools")),
  native: buildAddons,
  cuda: buildCudaAddon,
  "cuda-if-possible": buildCudaAddonIfPossible,
  emulator: buildEmulatedAddon,
  ts: buildTypeScript,
  stage: stageAddons,
};

// npm also runs `prepare` in an installed copy, when another package links to that.
if (!isCheckout) process.exit(0);

for (const name of process.argv.slice(2)) {
  if (!Object.hasOwn(steps, name)) fail(`unknown step "${name}". The steps are: ${Object.keys(steps).join(", ")}.`);
  steps[name]();
}
