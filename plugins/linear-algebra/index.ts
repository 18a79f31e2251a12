import { definePlugin, messageOf } from "../../core/extension/index.js";
import { linearAlgebraEngines } from "../../core/math/index.js";
import { addonAvailability } from "../../native/addon.js";
import { nativeLinearAlgebra } from "../../native/linalg/routines.js";
import { createLinearAlgebra } from "./native-linear-algebra.js";

function systemAvailability(): true | string {
  try {
    nativeLinearAlgebra().libraryInUse("system");
    return true;
  } catch (error) {
    return messageOf(error);
  }
}

export default definePlugin({
  name: "ketwork/linear-algebra",
  apiVersion: 1,
  provides: [
    linearAlgebraEngines.provide("auto", {
      summary: "The system's library for large matrices, where there is one; KETWORK_LINALG overrides.",
      available: addonAvailability,
      create: () => createLinearAlgebra("auto"),
    }),
    linearAlgebraEngines.provide("builtin", {
      summary: "Ketwork's own SIMD routines.",
      available: addonAvailability,
      create: () => createLinearAlgebra("builtin"),
    }),
    linearAlgebraEngines.provide("system", {
      summary: "OpenBLAS, MKL or Accelerate, opened at run time.",
      available: systemAvailability,
      create: () => createLinearAlgebra("system"),
    }),
  ],
});
