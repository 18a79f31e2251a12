import { test } from "vitest";
import { fuzzBindings } from "../../support/fuzz/bindings.js";
import { pathOf, squareLattice } from "../../support/networks.js";

const scenarios = [
  () => pathOf(squareLattice(3), { pathFinder: "optimal" }),
  () => pathOf(squareLattice(4), { pathFinder: "greedy", trials: 3, seconds: 1 }),
  () => pathOf(squareLattice(4, 3)),
  () => pathOf({ ...squareLattice(5), output: [3, 1] }, { memoryLimit: 600, minSlices: 4, trials: 4 }),
];

test("the path finders' bindings give a result or a KetworkError", () =>
  fuzzBindings("paths", scenarios, { rounds: 600 }));
