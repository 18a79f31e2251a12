import { chemistryDrivers } from "../../../core/chemistry/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { PyscfDriver } from "./pyscf-driver.js";
import { pyscfAvailability } from "./python.js";

export default definePlugin({
  name: "ketwork/pyscf",
  apiVersion: 1,
  provides: [
    chemistryDrivers.provide("pyscf", {
      summary: "PySCF in your own Python, which KETWORK_PYTHON names; it has point-group symmetry and more basis sets.",
      aliases: ["RESTPySCFDriver"],
      available: pyscfAvailability,
      create: () => new PyscfDriver(),
    }),
  ],
});
