import { expect } from "vitest";

export function expectClose(actual, expected, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length);
  const distance = Array.from(actual).reduce((worst, part, n) => Math.max(worst, Math.abs(part - expected[n])), 0);
  expect(distance).toBeLessThan(tolerance);
}

/** Each count is within five standard deviations, they add up, and nothing impossible appears. */
export function expectCountsFollow(counts, probabilities, shots) {
  expect(Object.values(counts).reduce((a, b) => a + b)).toBe(shots);
  for (const bits of Object.keys(counts)) expect(probabilities[bits] ?? 0, bits).toBeGreaterThan(0);
  for (const [bits, chance] of Object.entries(probabilities)) {
    const deviation = Math.sqrt(shots * chance * Math.abs(1 - chance));
    expect(Math.abs((counts[bits] ?? 0) - shots * chance), bits).toBeLessThan(5 * deviation + 2);
  }
}
