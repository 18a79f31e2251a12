import { test } from "vitest";
import { cpuEngine } from "../../../native/statevector/engine.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";
import { statevectorScenarios } from "./scenarios.js";

test("the state-vector bindings give a result or a KetworkError", () =>
  fuzzBindings("statevector", statevectorScenarios(cpuEngine(), "cpu"), { rounds: 1500 }));
