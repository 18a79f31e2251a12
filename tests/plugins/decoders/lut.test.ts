import { getDecoder } from "ketwork/qec";
import { expect, test } from "vitest";
import { bitsOf, hamming, leastWeights, randomProblem, range, weightOf } from "../../support/decoding.js";

test("each single error of the Hamming code is found", () => {
  const decoder = getDecoder("single_error_lut", hamming);
  for (const error of range(7).map((column) => bitsOf(1 << column, 7))) {
    expect([...decoder.decode(decoder.checks.multiply(error)).result]).toEqual(error);
  }
});

test("a table of full depth has the least weights, and one too large is refused", () => {
  const problem = randomProblem(1, 6, 9, 3, 0.9);
  const decoder = getDecoder("multi-error-lut", problem, { lutErrorDepth: 9 });
  for (const [value, least] of leastWeights(problem).entries()) {
    const { converged, result } = decoder.decode(bitsOf(value, 6));
    expect(converged ? weightOf(result, problem.priors) : Infinity).toBeCloseTo(least, 9);
  }
  expect(() => getDecoder("multi-error-lut", randomProblem(1, 9, 500, 3), { lutErrorDepth: 4 })).toThrow(
    /Lower lutErrorDepth/,
  );
});
