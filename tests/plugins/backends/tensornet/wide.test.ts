import { getState, kernel, observe, observeAsync, op, parseOperator, sample, sampleAsync } from "ketwork";
import { expect, test } from "vitest";
import { GateList } from "../../../../core/tensornet/circuits/gate-list.js";
import { lightCone } from "../../../../core/tensornet/circuits/light-cone.js";
import { expectClose, expectCountsFollow } from "../../../support/expectations.js";
import { gate } from "../../../support/reference-backend.js";

const backend = "tensornet";

/** cos 0.4 |0...0> + i sin 0.4 |1...1>. */
const tiltedGhz = kernel((k, n) => {
  const q = k.qubits(n);
  k.rx(-0.8, q[0]);
  for (let i = 1; i < n; i++) k.cx(q[i - 1], q[i]);
});

test("a state of 100 qubits has its amplitudes, marginals and expectations", () => {
  using state = getState(tiltedGhz(100), { backend });
  const [cos, sin] = [Math.cos(0.4), Math.sin(0.4)];
  expectClose(Object.values(state.amplitude("1".repeat(100))), [0, sin]);
  expectClose(state.amplitudeSlice(`*${"1".repeat(98)}*`), [0, 0, 0, 0, 0, 0, 0, sin]);
  expectClose(state.amplitudes(0, 2), [cos, 0, 0, 0]);
  expectClose(state.probabilities([99, 3]), [cos ** 2, 0, 0, sin ** 2]);
  expectClose(state.reducedDensityMatrix([70]).data, [cos ** 2, 0, 0, 0, 0, 0, sin ** 2, 0]);
  const word = Array.from({ length: 100 }, (_, n) => `${n === 50 ? "Y" : "X"}${n}`).join(" ");
  expect(state.expectation(parseOperator(word))).toBeCloseTo(Math.sin(0.8), 12);
  expectClose(Object.values(state.overlap(state)), [1, 0]);
});

test.each(["double", "single"])("its shots in %s precision are never impossible", (precision) => {
  const counts = sample(tiltedGhz(65), { backend: { name: backend, precision }, shots: 1e7, seed: 1 }).toJSON();
  expectCountsFollow(counts, { ["0".repeat(65)]: Math.cos(0.4) ** 2, ["1".repeat(65)]: Math.sin(0.4) ** 2 }, 1e7);
});

test("shots of a Markov chain of 30 qubits, measured backwards, follow it across groups and batches", async () => {
  const chanceOfFlip = (qubit) => 0.1 + 0.025 * qubit;
  const chain = kernel((k) => {
    const q = k.qubits(30);
    for (const [n, qubit] of q.entries()) k.ry(2 * Math.asin(Math.sqrt(chanceOfFlip(n))), qubit);
    for (let n = 1; n < 30; n++) k.cx(q[n - 1], q[n]);
    k.mz(q.slice(0, 29).reverse());
  });
  const shots = 3000;
  const counts = Object.entries((await sampleAsync(chain(), { backend, shots, seed: 2 })).toJSON());
  for (let qubit = 1; qubit < 29; qubit++) {
    const flips = counts.reduce((sum, [bits, count]) => sum + (bits[28 - qubit] === bits[29 - qubit] ? 0 : count), 0);
    const chance = chanceOfFlip(qubit);
    expectCountsFollow({ flip: flips, stay: shots - flips }, { flip: chance, stay: 1 - chance }, shots);
  }
});

test("200 coins do not underflow single precision", () => {
  const coins = kernel((k) => k.h(k.qubits(200)));
  const counts = sample(coins(), {
    backend: { name: backend, precision: "single", pathFinder: "greedy" },
    shots: 20,
    seed: 3,
  });
  const tails = Object.keys(counts.toJSON())
    .map((bits) => bits.slice(150))
    .join("");
  const ones = tails.replaceAll("0", "").length;
  expectCountsFollow({ ones, zeros: 1000 - ones }, { ones: 0.5, zeros: 0.5 }, 1000);
});

test("a gate with 60 controls and a Pauli rotation on 60 qubits stay small", () => {
  const program = kernel((k) => {
    const q = k.qubits(61);
    k.expPauli(0.3, q.slice(0, 60), "X".repeat(60));
    k.cx(q.slice(0, 60), q[60]);
  });
  expect(observe(program(), op`Z60`, { backend }).expectation).toBeCloseTo(Math.cos(0.6), 12);
});

test("a layer of QAOA on a ring of 2,000 qubits has its known cut", () => {
  const [gamma, beta] = [0.7, 0.4];
  const layer = kernel((k) => {
    const q = k.qubits(2000);
    k.h(q);
    for (let n = 0; n < 2000; n++) k.rzz(gamma, q[n], q[(n + 1) % 2000]);
    k.rx(2 * beta, q);
  });
  const expected = Math.sin(4 * beta) * Math.sin(gamma) * Math.cos(gamma);
  expect(observe(layer(), op`Z1000 Z1001 + Z1999 Z0`, { backend }).expectation).toBeCloseTo(2 * expected, 12);
});

test("diagonal gates widen a light cone by one neighbour", () => {
  const list = new GateList();
  list.addQubits(10);
  for (let n = 0; n < 9; n++) list.apply(gate("rzz", [n, n + 1], [1]));
  expect(lightCone(list.gates, [[8, "any"]]).wires.toSorted()).toEqual([7, 8, 9]);
  expect(lightCone(list.gates, [[8, "diagonal"]]).gates).toEqual([]);
});

const deepGrid = kernel((k, side, depth) => {
  const q = k.qubits(side * side);
  for (let round = 0; round < depth; round++) {
    k.rx(1, q);
    for (let n = 0; n < side * side; n++)
      for (const next of [n + 1, n + side]) if (next < q.length) k.cz(q[n], q[next]);
  }
});

test("a hopeless circuit is refused before it starts", () => {
  const choice = { name: backend, pathFinder: "greedy", memoryLimit: 1e200 };
  using state = getState(deepGrid(9, 12), { backend: choice });
  expect(() => state.amplitude("0".repeat(81))).toThrow(/multiplications.*"mps"/);
  using limited = getState(deepGrid(9, 12), { backend: { name: backend, pathFinder: "greedy" } });
  expect(() => limited.amplitude("0".repeat(81))).toThrow(expect.objectContaining({ code: "LIMIT_EXCEEDED" }));
});

test("a long search can be aborted", async () => {
  const options = { backend: { name: backend, seconds: 100 }, signal: AbortSignal.timeout(50) };
  await expect(observeAsync(deepGrid(7, 6), op`X24`, options)).rejects.toMatchObject({ code: "ABORTED" });
});
