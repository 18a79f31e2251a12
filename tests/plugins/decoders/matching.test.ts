import { getDecoder, PackedShots, parseDem, SparseBinaryMatrix } from "ketwork/qec";
import { expect, test } from "vitest";
import { Random } from "../../../core/math/random.js";
import { bitsOf, leastWeights, range, sampleErrors, weightOf } from "../../support/decoding.js";

const weightings = {
  spread: (random) => 0.001 + 0.4 * random.uniform() ** 3,
  equal: () => 0.1,
  "tied and zero": (random) => [0.1, 0.012195121951219513, 0.5][random.integer(3)],
  negative: (random) => 0.02 + 0.96 * random.uniform(),
};

function randomGraph(seed, nodes, edges, prior) {
  const random = new Random(seed);
  const boundaryShare = seed % 2 === 0 ? 0.1 : 0;
  const lists = range(edges).map(() => random.shuffle(range(nodes)).slice(0, random.uniform() < boundaryShare ? 1 : 2));
  const observables = SparseBinaryMatrix.fromColumns(
    70,
    lists.map(() => [random.integer(70)]),
  );
  return { checks: SparseBinaryMatrix.fromColumns(nodes, lists), observables, priors: lists.map(() => prior(random)) };
}

test.each(Object.entries(weightings))(
  "every syndrome of random graphs gets the least weight: %s weights",
  (_, prior) => {
    for (const seed of range(24)) {
      const problem = randomGraph(seed, 11, 12 + seed, prior);
      const least = leastWeights(problem);
      const syndromes = range(2 ** 11).map((value) => bitsOf(value, 11));
      const wrong = getDecoder("matching", problem)
        .decodeBatch(syndromes)
        .findIndex(({ converged, result, optResults }, value) => {
          if (!converged) return least[value] < Infinity;
          const gaps = [weightOf(result, problem.priors), optResults.weight].map((weight) =>
            Math.abs(weight - least[value]),
          );
          return !(Math.max(...gaps) < 1e-5) || problem.checks.multiply(result).join() !== syndromes[value].join();
        });
      expect(wrong, `seed ${seed}`).toBe(-1);
    }
  },
);

test.each(Object.entries(weightings))(
  "on large graphs the weight does not depend on the nodes' order: %s",
  (_, prior) => {
    for (const seed of range(4)) {
      const problem = randomGraph(seed, 300, 600, prior);
      const mirror = range(600).map((column) => problem.checks.column(column).map((row) => 299 - row));
      const mirrored = getDecoder("matching", { ...problem, checks: SparseBinaryMatrix.fromColumns(300, mirror) });
      const decoder = getDecoder("matching", problem);
      const { syndromes, packed } = sampleErrors({ ...problem, priors: range(600).map(() => 0.3) }, 100, seed);
      const predictions = decoder.predictObservables(packed);
      for (const [shot, { result, optResults }] of decoder.decodeBatch(syndromes).entries()) {
        expect(problem.checks.multiply(result)).toEqual(syndromes[shot]);
        expect(predictions.row(shot)).toEqual(problem.observables.multiply(result));
        expect(optResults.weight).toBeCloseTo(mirrored.decode(syndromes[shot].toReversed()).optResults.weight, 4);
      }
    }
  },
);

test("of parallel edges, as in the 2 x 2 toric code, the likelier is blamed", () => {
  const decoder = getDecoder("matching", parseDem("error(0.1) D0 D1\nerror(0.2) D0 D1 L0\nerror(0.1) D0 D1"));
  expect(decoder.predictObservables(PackedShots.from([[1, 1]])).toArray()).toEqual([[1]]);
});

test("an error of three detectors is refused, with the cure, unless it is decomposed", () => {
  expect(() => getDecoder("matching", parseDem("error(0.1) D0 D1 D2"))).toThrow(/D0 D1 D2\. Decompose/);
  const decoder = getDecoder("matching", parseDem("error(0.1) D0 D1 ^ D2"));
  expect([...decoder.decode([1, 1, 0]).result]).toEqual([1, 0]);
});

test("correlated matching believes an edge once its partner is blamed", () => {
  const model = parseDem("error(0.01) D0 ^ D1 L0\nerror(0.001) D0\nerror(0.05) D1");
  const shots = PackedShots.from([
    [1, 1],
    [0, 1],
  ]);
  expect(getDecoder("matching", model).predictObservables(shots).toArray()).toEqual([[0], [0]]);
  expect(getDecoder("matching", model, { correlated: true }).predictObservables(shots).toArray()).toEqual([[1], [0]]);
});

test("correlated matching takes a part with no detector that outweighs every edge many times", () => {
  const model = parseDem("error(0.49) D0\nerror(0.0001) D0 ^ L0");
  const decoder = getDecoder("matching", model, { correlated: true });
  expect(decoder.predictObservables(PackedShots.from([[1], [0]])).toArray()).toEqual([[0], [0]]);
});

test("correlated matching needs a model", () => {
  expect(() => getDecoder("matching", [[1, 1]], { correlated: true })).toThrow(/decomposed error model/);
});

test("a disposed decoder says so", () => {
  const decoder = getDecoder("matching", [[1, 1]]);
  decoder.dispose();
  expect(() => decoder.decode([1])).toThrow(expect.objectContaining({ code: "DISPOSED" }));
});
