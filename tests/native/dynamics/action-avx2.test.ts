import { describe } from "vitest";
import { actionSuite } from "../../core/dynamics/action-suite.js";
import { machineHasSimd } from "../../support/simd-levels.js";

process.env.KETWORK_SIMD = "avx2";

describe.runIf(machineHasSimd("avx2"))("avx2", () => {
  actionSuite({ runs: 2, pure: [[3, 7], [37], [5, 3, 2, 3, 7]], mixed: [[2], [7, 2, 3]] });
});
