import { chemistryDrivers } from "../../../core/chemistry/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { BuiltinDriver } from "./builtin-driver.js";

export default definePlugin({
  name: "ketwork/builtin-chemistry",
  apiVersion: 1,
  provides: [
    chemistryDrivers.provide("builtin", {
      summary: "Native Gaussian integrals, Hartree-Fock, MP2, CCSD, CASCI and CASSCF.",
      available: addonAvailability,
      create: () => new BuiltinDriver(),
    }),
  ],
});
