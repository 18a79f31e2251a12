import { channels, getState, kernel } from "ketwork";
import {
  BatchedStateVector,
  hermitianResidual,
  StateVector,
  StateVectorUpdater,
  unitaryResidual,
} from "ketwork/statevector";
import { expect, test } from "vitest";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";

const X = [0, 1, 1, 0];
const i = { re: 0, im: 1 };

test.each([
  ["INVALID_QUBIT", (s) => s.applyMatrix(X, [2])],
  ["INVALID_QUBIT", (s) => s.applyMatrix(X, [0.5])],
  ["INVALID_QUBIT", (s) => s.applyMatrix(X, [0], { controls: [0] })],
  ["INVALID_QUBIT", (s) => s.probabilities([0], { mask: { qubits: [0], value: 0 } })],
  ["INVALID_QUBIT", (s) => s.swapIndexBits([[0, 0]])],
  ["INVALID_QUBIT", (s) => s.pauliExpectations(["X0 Z0"])],
  ["INVALID_QUBIT", (s) => s.amplitudes({ ordering: [1] })],
  ["INVALID_QUBIT", (s) => s.measure([])],
  ["INVALID_QUBIT", (s) => new StateVectorUpdater().enqueueMatrix(X, [0]).enqueueMatrix(X, [2]).apply(s)],
  ["INVALID_ARGUMENT", (s) => s.applyMatrix(X, 0)],
  ["INVALID_ARGUMENT", (s) => s.applyMatrix(X, [0, 1])],
  ["INVALID_ARGUMENT", (s) => s.applyMatrix(new Float64Array(8).fill(Number.NaN), [0])],
  ["INVALID_ARGUMENT", (s) => s.applyMatrix(X, [0], { controls: [1], controlValues: [] })],
  ["INVALID_ARGUMENT", (s) => s.applyPauliRotation(Number.NaN, [0], "X")],
  ["INVALID_ARGUMENT", (s) => s.applyPauliRotation(1, [0], "XY")],
  ["INVALID_ARGUMENT", (s) => s.applyPermutation([1, 1], [0])],
  ["INVALID_ARGUMENT", (s) => s.setAmplitudes(Float64Array.of(1, 0, Number.NaN, 0))],
  ["INVALID_ARGUMENT", (s) => s.setAmplitudes([1, 0], { start: 3 })],
  ["INVALID_ARGUMENT", (s) => s.amplitudes({ into: new Float32Array(8) })],
  ["INVALID_ARGUMENT", (s) => s.collapse([0, 1], 1)],
  ["INVALID_ARGUMENT", (s) => s.collapseParity([0, 1], 1)],
  ["INVALID_ARGUMENT", (s) => s.measure([0], { random: 1 })],
  ["INVALID_ARGUMENT", (s) => s.innerProduct(new StateVector(2, { precision: "single" }))],
  ["INVALID_ARGUMENT", (s) => s.initialize("bell")],
  ["INVALID_ARGUMENT", () => new StateVectorUpdater().enqueueKrausChannel([[1, 0, 0, 0.5]], [0])],
  ["INVALID_ARGUMENT", () => new StateVectorUpdater().enqueueUnitaryChannel([X, X], [0.6, 0.6], [0])],
  ["INVALID_ARGUMENT", () => StateVector.from([1, 0, 0])],
  ["INVALID_ARGUMENT", () => StateVector.from([0, 0]).measure([0])],
  ["INVALID_OPTION", (s) => s.applyMatrix(X, [0], { control: [1] })],
  ["INVALID_OPTION", (s) => s.measure([0], { random: 0.5, seed: 1 })],
  ["UNSUPPORTED", (s) => s.applyCircuit(kernel((k) => k.reset(k.qubit()))())],
  ["OUT_OF_MEMORY", () => new StateVector(60)],
  ["OUT_OF_MEMORY", () => new BatchedStateVector(18, 2 ** 24)],
])("%s leaves the state as it was: %s", (code, misuse) => {
  const state = StateVector.from([0.6, 0, 0, { re: 0, im: 0.8 }]);
  expect(() => misuse(state)).toThrow(failure(code));
  expect([...state.amplitudes()]).toEqual([0.6, 0, 0, 0, 0, 0, 0, 0.8]);
});

test("one impossible outcome leaves a whole batch as it was", () => {
  const batch = new BatchedStateVector(1, 2).setAmplitudes([0.6, 0.8, 1, 0]);
  expect(() => batch.collapse([0], 1)).toThrow(failure("INVALID_ARGUMENT", /Member 1/));
  expect([...batch.amplitudes()]).toEqual([0.6, 0, 0.8, 0, 1, 0, 0, 0]);
});

test("a disposed state and its sampler refuse use", () => {
  const state = new StateVector(2);
  const sampler = state.createSampler();
  state[Symbol.dispose]();
  state.dispose();
  expect(() => state.applyMatrix(X, [0])).toThrow(failure("DISPOSED"));
  expect(() => sampler.sample([0])).toThrow(failure("DISPOSED"));
});

test("a sampler follows its state and its seed, and covers a wide state", () => {
  const state = new StateVector(18);
  const sampler = state.createSampler();
  state.initialize("w");
  const qubits = [...Array(18).keys()];
  const outcomes = sampler.sample(qubits, { shots: 18000, seed: 0 });
  expect(sampler.sample(qubits, { shots: 18000, seed: 0 })).toEqual(outcomes);
  const counts = qubits.map((qubit) => outcomes.filter((outcome) => outcome === 2 ** qubit).length);
  expect(counts.reduce((a, b) => a + b)).toBe(18000);
  expectClose(
    counts,
    qubits.map(() => 1000),
    150,
  );
});

test("sums over many slices agree with a product state's", () => {
  const state = new StateVector(18);
  for (let qubit = 0; qubit < 18; qubit++) state.applyPauliRotation(0.05 * qubit, [qubit], "X");
  const yz = [0, 0, { re: 0, im: -1 }, 0, 0, 0, 0, i, i, 0, 0, 0, 0, { re: 0, im: -1 }, 0, 0];
  expect(state.expectation(yz, [3, 17]).re).toBeCloseTo(Math.cos(0.3) * Math.sin(1.7), 12);
  expect(state.parityProbabilities([3, 17])[0]).toBeCloseTo((1 + Math.cos(0.3) * Math.cos(1.7)) / 2, 12);
  const flipped = state.clone().applyPermutation([1, 0], [16], { diagonal: [{ re: 0, im: -1 }, i] });
  expect(state.innerProduct(flipped).re).toBeCloseTo(Math.sin(1.6), 12);
});

test("the members of a large batch draw independently", () => {
  const outcomes = new BatchedStateVector(2, 2000).initialize("ghz").measure([0, 1], { seed: 3 });
  expectClose(
    [0, 3].map((value) => outcomes.filter((outcome) => outcome === value).length),
    [1000, 1000],
    110,
  );
});

test("applyCircuit agrees with getState, and reassigning wires renames qubits", () => {
  const program = kernel((k) => {
    const q = k.qubits(2);
    k.rx(0.4, q[0]);
    k.cry(0.9, q[0], q[1]);
  })();
  const state = new StateVector(2).reassignWireOrdering([1, 0]).applyCircuit(program);
  expectClose(state.amplitudes({ ordering: [0, 1] }), getState(program).amplitudes());
  expect(state.reassignWireOrdering([0, 1]).pauliExpectations(["IZ"])[0]).toBeCloseTo(Math.cos(0.4), 12);
});

test("the updater takes channels, and holds the state while it runs", async () => {
  const updater = new StateVectorUpdater()
    .enqueueChannel(channels.bitFlip(1), [1])
    .enqueueChannel(channels.amplitudeDamping(0.3), [1]);
  expect(updater.numRandoms).toBe(2);
  const [kept, decayed] = [new StateVector(2), new StateVector(2)];
  const job = updater.applyAsync(kept, { randoms: [0.5, 0.69] });
  expect(() => kept.squaredNorm()).toThrow(failure("BUSY"));
  await job;
  updater.apply(decayed, { randoms: [0.5, 0.71] });
  expectClose([...kept.probabilities([1]), ...decayed.probabilities([1])], [0, 1, 1, 0]);
  expect(updater.clear().apply(kept)).toEqual([]);
});

test("residuals follow their definitions", () => {
  expect(unitaryResidual([0, i, 1, 0])).toBe(0);
  expect(unitaryResidual([1, 2, 0, 0])).toBe(5);
  expect(unitaryResidual([1, 2, 0, 0], { layout: "column" })).toBe(7);
  expect(hermitianResidual([1, i, { re: 0, im: -1 }, 2])).toBe(0);
  expect(hermitianResidual([i, 2, 0, 0])).toBe(3);
});
