import { test } from "vitest";
import { nativeDomain } from "../../../native/addon.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";
import { dynamicsScenarios } from "./scenarios.js";

test("the dynamics bindings give a result or a KetworkError", () =>
  fuzzBindings("dynamics", dynamicsScenarios(nativeDomain("dynamics"), "cpu")));
