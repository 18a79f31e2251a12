import { describe } from "vitest";
import { actionSuite } from "../../core/dynamics/action-suite.js";
import { machineHasSimd } from "../../support/simd-levels.js";

process.env.KETWORK_SIMD = "baseline";

describe.runIf(machineHasSimd("baseline"))("baseline", () => {
  actionSuite({ runs: 2, pure: [[3, 7], [37], [5, 3, 2, 3, 7]], mixed: [[2], [7, 2, 3]] });
});
