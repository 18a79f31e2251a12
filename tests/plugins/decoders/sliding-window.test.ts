import { Runtime } from "ketwork";
import { definePlugin } from "ketwork/plugin";
import { Decoder, decoders, getDecoder } from "ketwork/qec";
import { expect, test } from "vitest";
import { hamming, range, repetitionModel, sampleErrors } from "../../support/decoding.js";

const model = repetitionModel(7, 14, 0.03);
const { syndromes, packed, flips } = sampleErrors(model.toMatrices(), 2000, 1);

test.each([{ name: "matching" }, { name: "matching", correlated: true }, { name: "qldpc", useOsd: true }])(
  "round %j, windows are nearly as accurate as the whole, and a stream agrees with a batch",
  async ({ name, ...options }) => {
    const whole = getDecoder(name, model, options).predictObservables(packed);
    const windows = (windowSize, stepSize) =>
      getDecoder("sliding-window", model, { decoder: { name, ...options }, windowSize, stepSize });
    expect(windows(14, 1).predictObservables(packed)).toEqual(whole);
    const decoder = windows(7, 2);
    const predictions = await decoder.predictObservablesAsync(packed);
    expect(predictions.countDifferences(flips)).toBeLessThan(1.2 * whole.countDifferences(flips) + 5);

    for (const [shot, syndrome] of syndromes.slice(0, 100).entries()) {
      const stream = decoder.openStream();
      const committed = range(14).map((round) => stream.push(syndrome.subarray(6 * round, 6 * round + 6)));
      const correction = range(decoder.blockSize).map((column) => Number(committed.flat().includes(column)));
      expect(committed.slice(0, 6).flat()).toEqual([]);
      expect(decoder.checks.multiply(correction)).toEqual(syndrome);
      expect(stream).toMatchObject({ done: true, converged: true, observables: predictions.row(shot) });
      expect(() => stream.push([0, 0, 0, 0, 0, 0])).toThrow(/All 14 rounds/);
    }
  },
);

test("a third party's decoder is made as few times for 300 rounds as for 30, and is disposed of", () => {
  let alive = 0;
  class Silent extends Decoder {
    number = alive++;
    decode = () => ({ converged: false, result: new Uint8Array(this.blockSize) });
    dispose = () => void alive--;
  }
  const runtime = new Runtime();
  const silent = decoders.provide("silent", { summary: "Blames nothing.", create: (problem) => new Silent(problem) });
  runtime.use(definePlugin({ name: "silent", apiVersion: 1, provides: [silent] }));
  const made = [30, 300].map((rounds) => {
    const decoder = decoders.in(runtime).get("sliding-window", repetitionModel(5, rounds, 0.01), { decoder: "silent" });
    const count = alive;
    expect(decoder.decode(range(4 * rounds).map(() => 1)).converged).toBe(false);
    decoder.dispose();
    return count;
  });
  expect([...made, alive]).toEqual([2, 2, 0]);
});

test("rounds that cannot be told, or do not add up, are refused", () => {
  expect(() => getDecoder("sliding-window", hamming)).toThrow(/Give syndromesPerRound/);
  expect(() => getDecoder("sliding-window", hamming, { syndromesPerRound: 2 })).toThrow(/come to 4 detectors/);
  expect(() => getDecoder("sliding-window", model, { windowSize: 2, stepSize: 3 })).toThrow(/stepSize/);
});
