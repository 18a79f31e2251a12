import { beforeAll, describe, expect } from "vitest";
import { nativeInfo } from "../../../native/addon.js";
import { machineHasSimd } from "../../support/simd-levels.js";
import { testRoutines } from "./agreement.js";

export function testBuiltInRoutinesAt(level) {
  describe.runIf(machineHasSimd(level))(`the built-in linear algebra with ${level} kernels`, () => {
    beforeAll(() => {
      process.env.KETWORK_SIMD = level;
      expect(nativeInfo().simd).toBe(level);
    });
    testRoutines("builtin");
  });
}
