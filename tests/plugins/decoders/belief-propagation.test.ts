import { getDecoder, SparseBinaryMatrix } from "ketwork/qec";
import { describe, expect, test } from "vitest";
import { bitsOf, hamming, leastWeights, randomProblem, range, sampleErrors, weightOf } from "../../support/decoding.js";

/** Belief propagation as a textbook has it, in log-likelihood ratios. */
function referencePosteriors({ checks, priors }, syndrome, iterations, scale?: number) {
  const edges = range(checks.columns).flatMap((column) => [...checks.column(column)].map((row) => ({ row, column })));
  const weights = priors.map((prior) => Math.log((1 - prior) / prior));
  let [messages, posteriors] = [edges.map(({ column }) => weights[column]), weights];
  for (const _ of range(iterations)) {
    const replies = edges.map(({ row }, edge) => {
      const others = messages.filter((_, other) => other !== edge && edges[other].row === row);
      const product = others.reduce((all, message) => all * Math.tanh(message / 2), syndrome[row] ? -1 : 1);
      return scale ? Math.sign(product) * scale * Math.min(...others.map(Math.abs)) : 2 * Math.atanh(product);
    });
    posteriors = [...weights];
    for (const [edge, { column }] of edges.entries()) posteriors[column] += replies[edge];
    messages = edges.map(({ column }, edge) => posteriors[column] - replies[edge]);
  }
  return posteriors;
}

/** OSD-0 as a textbook has it: the likeliest independent columns, and the one sum of them that gives the syndrome. */
function referenceOsd({ checks }, syndrome, posteriors) {
  const asBits = (places) => [...places].reduce((bits, place) => bits | (1n << BigInt(place)), 0n);
  const basis: { rows: bigint; columns: bigint }[] = [];
  const reduce = (start) =>
    basis.reduce(
      (sum, { rows, columns }) =>
        (sum.rows ^ rows) < sum.rows ? { rows: sum.rows ^ rows, columns: sum.columns ^ columns } : sum,
      start,
    );
  for (const column of range(checks.columns).sort((a, b) => posteriors[a] - posteriors[b])) {
    const reduced = reduce({ rows: asBits(checks.column(column)), columns: asBits([column]) });
    if (reduced.rows !== 0n) basis.push(reduced);
  }
  const { columns } = reduce({ rows: asBits(range(checks.rows).filter((row) => syndrome[row])), columns: 0n });
  return range(checks.columns).map((column) => Number((columns >> BigInt(column)) & 1n));
}

describe.each([
  ["sum-product", undefined],
  ["min-sum", 0.8],
])("%s", (bpMethod, scaleFactor) => {
  test.each([
    ["double", 8],
    ["single", 2],
  ])("has the textbook's posteriors in %s precision, on short columns and long", (precision, digits) => {
    for (const widest of [3, 11]) {
      const problem = randomProblem(widest, 14, 50, widest, 0.1);
      const { syndromes } = sampleErrors(problem, 40, 1);
      const decoder = getDecoder("qldpc", problem, { bpMethod, scaleFactor, precision, maxIterations: 4 });
      for (const [shot, { optResults, result }] of decoder.decodeBatch(syndromes).entries()) {
        const expected = referencePosteriors(problem, syndromes[shot], optResults.iterations, scaleFactor);
        expect([...optResults.posteriors]).toEqual(expected.map((value) => expect.closeTo(value, digits)));
        expect([...result]).toEqual(expected.map((value) => Number(value < 0)));
      }
    }
  });

  test("has the textbook's posteriors on checks of several blocks, in lanes that start at different times", () => {
    const problem = randomProblem(6, 100, 130, 3, 0.04);
    const { syndromes } = sampleErrors(problem, 24, 6);
    const options = { bpMethod, scaleFactor, maxIterations: 3, nThreads: 1 };
    // A check with one column is infinitely certain in the textbook.
    const lists = range(130).map((column) => [...problem.checks.column(column)]);
    const ring = range(100).map((row) => [row, (row + 1) % 100]);
    const checks = SparseBinaryMatrix.fromColumns(100, [...lists, ...ring]);
    const padded = { checks, priors: [...problem.priors, ...ring.map(([row]) => 0.01 + row / 5000)] };
    const results = getDecoder("qldpc", padded, options).decodeBatch(syndromes);
    expect(new Set(results.map(({ optResults }) => optResults.iterations)).size).toBeGreaterThan(1);
    for (const [shot, { optResults }] of results.entries()) {
      const expected = referencePosteriors(padded, syndromes[shot], optResults.iterations, scaleFactor);
      expect([...optResults.posteriors]).toEqual(expected.map((value) => expect.closeTo(value, 8)));
    }
  });

  test.each(["double", "single"])("stays finite in %s precision, with a check on one bit", (precision) => {
    const checks = [...hamming, hamming[0], [1, 0, 0, 0, 0, 0, 0]];
    const decoder = getDecoder("qldpc", checks, { bpMethod, precision, maxIterations: 100 });
    const { converged, optResults } = decoder.decode([1, 0, 0, 0, 1]);
    expect([converged, optResults.iterations]).toEqual([false, 100]);
    expect(optResults.posteriors.every(Number.isFinite)).toBe(true);
  });
});

describe("OSD", () => {
  test.each([1, 2, 3])("method %i reproduces the syndrome, and is no heavier than OSD-0", (osdMethod) => {
    const problem = randomProblem(2, 130, 300, 5, 0.15);
    const { syndromes } = sampleErrors(problem, 40, 2);
    const options = { useOsd: true, maxIterations: 2, osdOrder: 5 };
    const plain = getDecoder("qldpc", problem, options).decodeBatch(syndromes);
    const results = getDecoder("qldpc", problem, { ...options, osdMethod }).decodeBatch(syndromes);
    expect(results.map(({ result }) => problem.checks.multiply(result))).toEqual(syndromes);
    const gains = results.map(({ result }, shot) => plain[shot].optResults.weight - weightOf(result, problem.priors));
    expect(Math.min(...gains)).toBeGreaterThan(-1e-9);
    expect(Math.max(...gains) > 1e-9).toBe(osdMethod > 1);
  });

  test.each([20, 70, 300])("OSD-0 on %i checks has the textbook's answer, with or without details", (rows) => {
    const problem = randomProblem(rows, rows, 900, 4, 0.1);
    const { syndromes, packed } = sampleErrors(problem, 12, 7);
    const decoder = getDecoder("qldpc", problem, { bpMethod: "min-sum", maxIterations: 2, useOsd: true });
    const results = decoder.decodeBatch(syndromes);
    const predictions = decoder.predictObservables(packed);
    for (const [shot, { result, optResults }] of results.entries()) {
      expect([...result]).toEqual(referenceOsd(problem, syndromes[shot], optResults.posteriors));
      expect(predictions.row(shot)).toEqual(problem.observables.multiply(result));
    }
  });

  test("an exhaustive search over all free columns finds the least weight, whatever the rank", () => {
    for (const seed of range(10)) {
      const problem = randomProblem(seed, 8, 6 + seed, 4, 0.9);
      const least = leastWeights(problem);
      const syndromes = range(256).map((value) => bitsOf(value, 8));
      const bare = getDecoder("qldpc", problem, { maxIterations: 1 }).decodeBatch(syndromes);
      const decoder = getDecoder("qldpc", problem, { maxIterations: 1, useOsd: true, osdMethod: 2, osdOrder: 99 });
      for (const [value, { converged, result }] of decoder.decodeBatch(syndromes).entries()) {
        expect(converged).toBe(least[value] < Infinity);
        if (converged && !bare[value].converged) expect(weightOf(result, problem.priors)).toBeCloseTo(least[value], 8);
      }
    }
  });

  test("an order too high to search is refused", () => {
    const options = { useOsd: true, osdMethod: 2, osdOrder: 40 } as const;
    expect(() => getDecoder("qldpc", randomProblem(1, 10, 60, 3), options)).toThrow(/at most 24/);
  });
});

test.each([
  ["qldpc", { useOsd: true, osdMethod: 3, osdOrder: 4, osdBatchSize: 1, useSparsity: true }],
  ["relay-bp", { maxLegs: 6 }],
])("%s gives a shot the same answer alone, in any lane and on any thread", (name, options) => {
  const problem = randomProblem(3, 30, 80, 4, 0.1);
  const { syndromes } = sampleErrors(problem, 100, 3);
  const decoder = getDecoder(name, problem, options);
  const alone = syndromes.map((syndrome) => decoder.decode(syndrome));
  expect(decoder.decodeBatch(syndromes)).toEqual(alone);
  expect(getDecoder(name, problem, { ...options, nThreads: 1, bpBatchSize: 3 }).decodeBatch(syndromes)).toEqual(alone);
});

test("a relay of one leg with no memory is min-sum, and more legs solve what that cannot", () => {
  const problem = randomProblem(4, 60, 150, 4, 0.1);
  const { syndromes } = sampleErrors(problem, 200, 4);
  const plain = getDecoder("qldpc", problem, { bpMethod: "min-sum", maxIterations: 80 }).decodeBatch(syndromes);
  expect(getDecoder("relay-bp", problem, { maxLegs: 1, gamma0: 0 }).decodeBatch(syndromes)).toEqual(plain);
  const failures = (results) => results.filter(({ converged }) => !converged).length;
  expect(failures(getDecoder("relay-bp", problem).decodeBatch(syndromes))).toBeLessThan(failures(plain) / 4);
});

test("options override the priors, and wrong ones are named", () => {
  const posteriors = (options) => [
    ...getDecoder("nv-qldpc-decoder", { checks: [[1, 1]], priors: [0.1, 0.2] }, options).decode([0]).optResults
      .posteriors,
  ];
  expect(posteriors({})).toEqual([Math.log(9), Math.log(4)].map((value) => expect.closeTo(value)));
  expect(posteriors({ errorRate: 0.5 })).toEqual([0, 0]);
  expect(posteriors({ errorRate: 0.5, errorRateVec: [0.2, 0.5] })).toEqual([expect.closeTo(Math.log(4)), 0]);
  expect(() => posteriors({ errorRateVec: [0.1] })).toThrow(/each of the 2 columns/);
  expect(() => posteriors({ errorRateVec: [0.1, 1.5] })).toThrow(/errorRateVec\[1\]/);
  expect(() => posteriors({ scaleFactor: 0.5 })).toThrow(/min-sum/);
});

test("an abort stops a decode that would run for hours", async () => {
  const decoder = getDecoder(
    "qldpc",
    [
      [1, 1],
      [1, 1],
    ],
    { maxIterations: 2e9 },
  );
  const syndromes = range(1000).map(() => [1, 0]);
  await expect(decoder.decodeBatchAsync(syndromes, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    code: "ABORTED",
  });
  expect(decoder.decode([0, 0]).converged).toBe(true);
});

test("a dense solver is refused, since there is none", () => {
  expect(() => getDecoder("qldpc", [[1]], { useSparsity: false as never })).toThrow(/useSparsity.*no dense solver/);
});
