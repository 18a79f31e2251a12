import { minimize } from "ketwork/solvers";
import { expect, test } from "vitest";
import scipy from "./scipy-values.json" with { type: "json" };
import { gradientOf, testFunctions } from "./test-functions.js";

// SciPy 1.17.1's L-BFGS-B, COBYLA and Nelder-Mead with their default tolerances and at most 5000 evaluations.
test.each([
  ["lbfgs", 1e-8],
  ["cobyla", 1e-4],
  ["nelder-mead", 1e-6],
] as const)("%s reaches SciPy's minima in at most 1.5 times its evaluations", async (optimizer, tolerance) => {
  const logRatios: number[] = [];
  for (const [name, peer] of Object.entries(scipy[optimizer])) {
    const { value, start, ...bounds } = testFunctions[name];
    const gradient = optimizer === "lbfgs" ? gradientOf(value) : undefined;
    const found = await minimize(value, start, { optimizer, gradient, ...bounds });
    expect.soft(found.value, name).toBeLessThanOrEqual(peer.value + tolerance);
    logRatios.push(Math.log(found.evaluations / peer.evaluations));
  }
  expect(Math.exp(logRatios.reduce((sum, log) => sum + log) / logRatios.length)).toBeLessThan(1.5);
});
