import { BatchedStateVector, StateVector } from "ketwork/statevector";
import { beforeEach, describe, expect, test } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { stateVectorSuite } from "./suite.js";

const emulator = useCudaEmulator();

// A state is padded to 5 qubits, and has several tiles from 12 in double precision and 13 in single.
describe.each([
  ["forward", [1, 6, 9], 4],
  ["reverse", [3, 8], 4],
  ["alternating", [13], 1],
])("with threads in %s order", (threadOrder, widths, runs) => {
  beforeEach(() => emulator.configure({ threadOrder }));
  stateVectorSuite({ device: "cuda", widths, runs });
});

/** Runs `work` on each device, from a state whose amplitudes all differ, and compares what it returns. */
function expectAgreement(numQubits, work) {
  const start = Float32Array.from({ length: 2 ** (numQubits + 1) }, (_, n) => ((n * 7919) % 65_521) / 65_521 - 0.4);
  const [gpu, cpu] = ["cuda", "cpu"].map((device) => {
    const state = StateVector.from(start, { device, precision: "single" });
    const result = work(state);
    state.dispose();
    return result;
  });
  const size = cpu.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  expect(gpu.length).toBe(cpu.length);
  expect(gpu.findIndex((value, n) => !(Math.abs(value - cpu[n]) < 1e-5 * size))).toBe(-1);
}

describe("work that takes several launches", () => {
  test("a permutation and a view of over 2^20 amplitudes", () => {
    const ordering = Array.from({ length: 21 }, (_, n) => (n + 3) % 21);
    expectAgreement(21, (state) => state.applyPermutation([2, 0, 3, 1], [20, 4]).amplitudes({ ordering }));
  });

  test("over 2^22 probabilities", () => expectAgreement(23, (state) => state.probabilities()));

  test("over 16 strings with the same flips, and over 64 kinds of flips", () => {
    const spell = (letter, n) => Array.from({ length: 7 }, (_, bit) => ((n >> bit) & 1 ? letter : "I")).join("");
    const strings = [..."ZY"].flatMap((letter) => Array.from({ length: 100 }, (_, n) => spell(letter, n)));
    expectAgreement(7, (state) => state.pauliExpectations(strings));
  });
});

test("auto puts large states on the GPU, if all of them fit", () => {
  // Earlier tests leave states to the garbage collector.
  emulator.configure({ deviceMemory: emulator.usage().allocatedBytes + 192 * 2 ** 20 });
  const made = [new StateVector(20), new BatchedStateVector(21, 3), new StateVector(21)];
  expect(made.map(({ device }) => device)).toEqual(["cpu", "cpu", "cuda"]);
  for (const state of made) state.dispose();
});
