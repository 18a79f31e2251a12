import { expect } from "vitest";
import { parseQasm } from "../../core/circuits/qasm/parse-qasm.js";
import { referenceDistribution } from "./reference-backend.js";

export const version2 = (body, options?) => parseQasm(`OPENQASM 2.0; include "qelib1.inc"; ${body}`, options);
export const version3 = (body, options?) => parseQasm(`OPENQASM 3.0; include "stdgates.inc"; ${body}`, options);

export function expectSameNumbers(actual, expected, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length);
  const worst = Array.from(actual, (value, n) => Math.abs(value - expected[n])).reduce((a, b) => Math.max(a, b), 0);
  expect(worst).toBeLessThan(tolerance);
}

export function expectSameDistribution(actual, expected) {
  const distributions = [actual, expected].map(referenceDistribution);
  const outcomes = [...new Set(distributions.flatMap((distribution) => [...distribution.keys()]))];
  const [left, right] = distributions.map((distribution) => outcomes.map((bits) => distribution.get(bits) ?? 0));
  expectSameNumbers(left, right, 1e-8);
}
