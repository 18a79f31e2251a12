import { beforeAll, describe, expect, it } from "vitest";
import { nativeInfo } from "../../../native/addon.js";
import { expectPyscfEnergies } from "../../plugins/chemistry-drivers/agreement.js";
import { machineHasSimd } from "../../support/simd-levels.js";

/** The driver's own tests run at the machine's best level. */
export function testIntegralsAt(level) {
  describe.runIf(machineHasSimd(level))(`the integrals with ${level} kernels`, () => {
    beforeAll(() => {
      process.env.KETWORK_SIMD = level;
      expect(nativeInfo().simd).toBe(level);
    });
    it.each(["f shells", "hydrogen chloride", "unrestricted methylene"])("agree with PySCF on %s", (name) =>
      expectPyscfEnergies(name),
    );
  });
}
