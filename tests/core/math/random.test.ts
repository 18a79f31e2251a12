import { describe, expect, it } from "vitest";
import { deriveSeed, Random } from "../../../core/math/random.js";

const draws = (seed, count) => {
  const random = new Random(seed);
  return Array.from({ length: count }, () => random.uniform());
};

function correlation(left, right) {
  return (12 * left.reduce((sum, value, n) => sum + (value - 0.5) * (right[n] - 0.5), 0)) / left.length;
}

describe("Random", () => {
  it("treats seed 0 as an ordinary seed", () => {
    expect(draws(0, 5)).toEqual(draws(0, 5));
    expect(new Set(draws(0, 1000)).size).toBe(1000);
  });

  it("gives neighbouring seeds and streams unrelated numbers", () => {
    const seeds = [0, 1, 2, 2 ** 32, 2 ** 53 - 1, deriveSeed(0, 0), deriveSeed(0, 1), deriveSeed(1, 0)];
    const streams = seeds.map((seed) => draws(seed, 10_000));
    for (const [n, stream] of streams.entries()) {
      for (const other of streams.slice(0, n)) expect(Math.abs(correlation(stream, other))).toBeLessThan(0.04);
    }
    const firsts = Array.from({ length: 10_001 }, (_, seed) => draws(seed, 1)[0]);
    expect(Math.abs(correlation(firsts.slice(1), firsts))).toBeLessThan(0.04);
  });

  it.each([-1, 0.5, Number.NaN, 2 ** 53, "1"])("refuses the seed %s", (seed) => {
    expect(() => new Random(seed as number)).toThrow(/integer from 0/);
  });

  it.each([
    [10, 0.3],
    [60, 0.85],
    [1000, 0.004],
  ])("draws the binomial distribution of %d trials at %f", (trials, probability) => {
    const random = new Random(trials);
    const repeats = 40_000;
    const seen = new Array(trials + 1).fill(0);
    for (let n = 0; n < repeats; n++) seen[random.binomial(trials, probability)]++;
    let expected = repeats * (1 - probability) ** trials;
    for (let successes = 0; successes <= trials; successes++) {
      expect(Math.abs(seen[successes] - expected)).toBeLessThan(4.5 * Math.sqrt(expected) + 1);
      expected *= ((trials - successes) / (successes + 1)) * (probability / (1 - probability));
    }
  });

  it("has the binomial's variance at 10^12 trials, and no doubt at the ends", () => {
    const random = new Random(1);
    const squares = Array.from({ length: 2000 }, () => (random.binomial(1e12, 0.2) - 2e11) ** 2);
    expect(squares.reduce((a, b) => a + b) / 2000 / 1.6e11).toBeCloseTo(1, 0.7);
    expect([random.binomial(1e9, 0), random.binomial(1e9, 1), random.binomial(0, 0.5)]).toEqual([0, 1e9, 0]);
  });

  it("shuffles into every order equally often", () => {
    const random = new Random(2);
    const seen = {};
    for (let n = 0; n < 6000; n++) {
      const order = random.shuffle(["a", "b", "c"]).join("");
      seen[order] = (seen[order] ?? 0) + 1;
    }
    for (const count of Object.values(seen)) expect(Math.abs(count - 1000)).toBeLessThan(130);
  });
});
