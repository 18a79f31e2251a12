import { getDecoder } from "ketwork/qec";
import { decoderConformance } from "ketwork/testing";
import { describe, expect, test } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { randomProblem, sampleErrors } from "../../support/decoding.js";

const emulator = useCudaEmulator();
const problem = randomProblem(5, 40, 100, 4, 0.12);
const { syndromes, packed } = sampleErrors(problem, 12, 5);

test.each([
  ["qldpc", { maxIterations: 5, useOsd: true }, 7],
  ["qldpc", { maxIterations: 5, precision: "single", nThreads: 64 }, 2],
  ["qldpc", { maxIterations: 5, bpMethod: "min-sum", scaleFactor: 0.8, bpBatchSize: 5 }, 7],
  ["qldpc", { maxIterations: 5, bpMethod: "min-sum", precision: "single", nThreads: 128 }, 2],
  ["relay-bp", { firstLegIterations: 4, legIterations: 5, maxLegs: 4, solutions: 2, nThreads: 64 }, 7],
])("%s with %j agrees with the CPU", (name, options, digits) => {
  const [cpu, cuda] = ["cpu", "cuda"].map((device) => getDecoder(name, problem, { ...options, device }));
  const before = emulator.usage().launches;
  const expected = cpu.decodeBatch(syndromes);
  for (const [shot, { converged, result, optResults }] of cuda.decodeBatch(syndromes).entries()) {
    const { iterations, posteriors } = expected[shot].optResults;
    expect({ converged, result, optResults }).toMatchObject({
      ...expected[shot],
      optResults: { iterations, device: "cuda" },
    });
    expect([...optResults.posteriors]).toEqual(Array.from(posteriors, (value) => expect.closeTo(value, digits)));
  }
  expect(cuda.predictObservables(packed)).toEqual(cpu.predictObservables(packed));
  expect(emulator.usage().launches).toBeGreaterThan(before);
  cuda.dispose();
  expect(emulator.usage().allocatedBytes).toBe(0);
});

test("auto takes the GPU for a large batch only", () => {
  const decoder = getDecoder("qldpc", [[1, 1]], { maxIterations: 1 });
  expect(decoder.decode([1]).optResults.device).toBe("cpu");
  expect(decoder.decodeBatch(new Array(256).fill([1]))[0].optResults.device).toBe("cuda");
  decoder.dispose();
});

describe.each([{ name: "qldpc" }, { name: "relay-bp", maxLegs: 6 }])("%j on the GPU", (decoder) => {
  for (const { name, run } of decoderConformance({ ...decoder, device: "cuda" })) test(name, run);
});
