// npm runs this when it installs the package.
import { buildAddons, discardPackedAddons, packedAddonLoads } from "./lib/addons.js";
import { buildCudaAddonIfPossible } from "./lib/cuda.js";
import { isCheckout } from "./lib/process.js";

// A checkout is built by the `prepare` script, which npm runs next.
if (!isCheckout && !packedAddonLoads("ketwork")) {
  console.error("ketwork: no packed addon loads on this machine, so it is built from source.");
  discardPackedAddons();
  buildAddons();
}

if (!isCheckout && !packedAddonLoads("ketwork_cuda")) buildCudaAddonIfPossible();
