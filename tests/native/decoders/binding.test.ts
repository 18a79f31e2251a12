import { KetworkError } from "ketwork";
import { expect, test } from "vitest";
import { Random } from "../../../core/math/random.js";
import { cpuDecoders } from "../../../native/decoders/loader.js";
import { randomProblem, range } from "../../support/decoding.js";

const junk = [
  undefined,
  null,
  -1,
  0,
  1,
  3,
  0.5,
  2 ** 40,
  Number.NaN,
  "1",
  true,
  {},
  [],
  new Uint8Array(2),
  Uint32Array.of(0, 9, 3),
  Float64Array.of(2),
];

/** A copy in which one value, somewhere, is junk. */
function damaged(value, random) {
  if (ArrayBuffer.isView(value) && random.uniform() < 0.7) {
    const copy = (value as Uint32Array).slice();
    copy[random.integer(copy.length)] = random.integer(40) - 1;
    return copy;
  }
  if (typeof value !== "object" || ArrayBuffer.isView(value) || random.uniform() < 0.1)
    return junk[random.integer(junk.length)];
  const keys = Object.keys(value);
  const key = keys[random.integer(keys.length)];
  return { ...value, [key]: damaged(value[key], random) };
}

test("damaged arguments give an answer or a KetworkError", () => {
  const native = cpuDecoders();
  const random = new Random(1);
  const { checks, observables, priors } = randomProblem(1, 12, 20, 2);
  const relay = {
    legs: 2,
    legIterations: 3,
    solutions: 1,
    firstStrength: 0.1,
    lowestStrength: 0,
    highestStrength: 0.5,
    seed: 1,
  };
  const sound = {
    problem: { checks, observables, priors: Float64Array.from(priors) },
    settings: { isSumProduct: false, isSingle: false, scale: 1, iterations: 2, osdMethod: 3, osdOrder: 2, relay },
    joint: { columns: randomProblem(2, 20, 9, 3).checks, probabilities: new Float64Array(9).fill(0.01) },
    batch: { shots: 2, syndromes: Uint8Array.of(0x35, 0xff, 0x81, 0x06) },
  };
  const outcomes = range(3000).map((attempt) => {
    const { problem, settings, joint, batch } = Object(damaged(sound, random));
    try {
      const handle = attempt % 2 ? native.createBp(problem, settings) : native.createMatching(problem, joint);
      native.decode(handle, batch?.shots, batch?.syndromes);
      native.dispose(handle);
      return "answer";
    } catch (error) {
      return error instanceof KetworkError ? error.code : error;
    }
  });
  expect(new Set(outcomes.filter((outcome) => outcome !== "UNSUPPORTED"))).toEqual(
    new Set(["answer", "INVALID_ARGUMENT"]),
  );
});
