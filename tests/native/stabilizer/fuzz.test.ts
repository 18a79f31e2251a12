import { test } from "vitest";
import { fuzzBindings } from "../../support/fuzz/bindings.js";
import { stabilizerScenarios } from "./scenarios.js";

test("the stabilizer bindings give a result or a KetworkError", () =>
  fuzzBindings("stabilizer", stabilizerScenarios, { rounds: 1000 }));
