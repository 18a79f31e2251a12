import { test } from "vitest";
import { fuzzBindings } from "../../support/fuzz/bindings.js";
import { bpScenarios, matchingScenario, staysSmall } from "./scenarios.js";

test("the decoders' bindings give a result or a KetworkError", () =>
  fuzzBindings("decoders", [...bpScenarios("cpu"), matchingScenario], { rounds: 600, staysSmall }));
