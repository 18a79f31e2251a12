import { StateVector } from "ketwork/statevector";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/math/index.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";

/** A state of 5 qubits that is not normalized, whole and in four parts, of which the third is empty. */
function cutState(seed) {
  const random = new Random(seed);
  const amplitudes = Float64Array.from({ length: 64 }, (_, n) => (n >> 4 === 2 ? 0 : random.normal()));
  const whole = StateVector.from(amplitudes);
  const squaredNorm = whole.squaredNorm();
  let offset = 0;
  const parts = [0, 1, 2, 3].map((index) => {
    const state = StateVector.from(amplitudes.subarray(16 * index, 16 * index + 16));
    const [from, place] = [offset / squaredNorm, { offset, squaredNorm }];
    offset += state.squaredNorm();
    const to = offset / squaredNorm;
    return { state, index, place, has: (number) => number >= from && number < to };
  });
  return { whole, parts, random };
}

describe.each([1, 2, 3])("sub-vectors of state %i", (seed) => {
  test("are sampled as the whole is", () => {
    const { whole, parts, random } = cutState(seed);
    const randoms = Array.from({ length: 200 }, () => random.uniform()).sort((a, b) => a - b);
    const qubits = [4, 0, 3, 2];
    const drawn = parts.flatMap(({ state, index, place, has }) => [
      ...state.createSampler().sample(qubits, { randoms: randoms.filter(has), subVector: { ...place, index } }),
    ]);
    expect(drawn).toEqual([...whole.createSampler().sample(qubits, { randoms })]);
  });

  test("are measured and collapsed as the whole is", () => {
    const { whole, parts, random } = cutState(seed);
    const [qubits, number] = [[2, 0], random.uniform()];
    const { state, place } = parts.find(({ has }) => has(number));
    const outcome = state.measure(qubits, { random: number, after: "none", subVector: place });
    expect(outcome).toBe(whole.measure(qubits, { random: number }));

    const weights = parts.map((part) => part.state.probabilities(qubits)[outcome]);
    const squaredNorm = weights.reduce((sum, weight) => sum + weight);
    expectClose(
      parts.map((part) => part.state.collapse(qubits, outcome, { squaredNorm })),
      weights,
      1e-12,
    );
    expectClose(
      parts.flatMap((part) => [...part.state.amplitudes()]),
      [...whole.amplitudes()],
      1e-12,
    );
  });
});

test("a sub-vector refuses a random number of another part, and a collapse by its own norm", () => {
  const [{ state, place: subVector }] = cutState(1).parts;
  const refused = (pattern) => failure("INVALID_ARGUMENT", pattern);
  expect(() => state.measure([0], { random: 0.999, after: "none", subVector })).toThrow(refused(/has those from 0/));
  expect(() => state.measure([0], { random: 0, subVector })).toThrow(refused(/after: "none"/));
  expect(() => state.createSampler().sample([0], { subVector })).toThrow(refused(/needs `randoms`/));
});
