import {
  channels,
  Graph,
  getState,
  kernel,
  NoiseModel,
  observe,
  observeAsync,
  op,
  parseOperator,
  sample,
  sampleAsync,
} from "ketwork";
import { getMaxcutHamiltonian, qaoa, vqe } from "ketwork/solvers";
import { backendConformance } from "ketwork/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../core/math/random.js";
import { expectClose, expectCountsFollow } from "../../../support/expectations.js";
import { randomCircuit } from "../../../support/random-circuits.js";
import { referenceAmplitudes, referenceDistribution } from "../../../support/reference-backend.js";

const backend = "tensornet";

describe.each([
  ["double precision", backend, 1e-10],
  ["single precision, with a search", { name: backend, precision: "single", pathFinder: "greedy" }, 1e-5],
])("conformance in %s", (_, choice, tolerance) => {
  for (const { name, run } of backendConformance(choice, { tolerance })) test(name, run);
});

function randomObservable(random, numQubits) {
  const word = () => {
    const qubits = random.shuffle([...Array(numQubits).keys()]).slice(0, 1 + random.integer(3));
    return qubits.map((qubit) => "XYZZ"[random.integer(4)] + qubit).join(" ");
  };
  return parseOperator(Array.from({ length: 6 }, (_, n) => `${n + 1} ${word()}`).join(" + "));
}

test("random circuits of every kind of operation have the reference's amplitudes", () => {
  for (let seed = 0; seed < 40; seed++) {
    const circuit = randomCircuit({ numQubits: 1 + (seed % 8), seed });
    using state = getState(circuit, { backend });
    expectClose(state.amplitudes(), referenceAmplitudes(circuit));
  }
});

// Light cones of up to 16 qubits are contracted to amplitudes first, and those of up to 10 have no search.
test.each([
  [5, 30, {}],
  [12, 30, {}],
  [18, 14, {}],
  [9, 20, { memoryLimit: 20_000, trials: 2 }],
])("every read-out of %i qubits and %i gates agrees with a state vector, under %j", (numQubits, length, options) => {
  for (let seed = 0; seed < 4; seed++) {
    const random = new Random(seed);
    const circuit = randomCircuit({ numQubits, length, seed });
    using state = getState(circuit, { backend: { name: backend, ...options } });
    using dense = getState(circuit, { backend: "statevector" });
    const qubits = random.shuffle([...Array(numQubits).keys()]).slice(0, 3);
    const pattern = Array.from({ length: numQubits }, (_, n) => (qubits.includes(n) ? "*" : random.integer(2))).join(
      "",
    );
    const observable = randomObservable(random, numQubits);
    expectClose(state.probabilities(qubits), dense.probabilities(qubits));
    expectClose(state.reducedDensityMatrix(qubits).data, dense.reducedDensityMatrix(qubits).data);
    expectClose(state.amplitudeSlice(pattern), dense.amplitudeSlice(pattern));
    expectClose(state.amplitudes(13, 7), dense.amplitudes(13, 7));
    expect(state.expectation(observable)).toBeCloseTo(dense.expectation(observable), 10);

    const other = randomCircuit({ numQubits, length: 4, seed: seed + 100 });
    using ket = getState(other, { backend });
    using denseKet = getState(other, { backend: "statevector" });
    expectClose(Object.values(state.overlap(ket)), Object.values(dense.overlap(denseKet)));
  }
});

test("a slice has its first open qubit as the lowest bit, and a wrong pattern is refused", () => {
  const program = kernel((k) => k.qubitsFrom([0, 0, 0.1, 0.3, 0, 0, 0.3, 0.9]));
  for (const name of [backend, "statevector"]) {
    using state = getState(program(), { backend: name });
    expectClose(state.amplitudeSlice("*1*"), [0.1, 0, 0.3, 0, 0.3, 0, 0.9, 0]);
    expectClose(state.amplitudeSlice("11*"), [0.3, 0, 0.9, 0]);
    expect(() => state.amplitudeSlice("*1")).toThrow("3 characters, each 0, 1 or *");
  }
});

test("shots follow the reference, with measurements, resets and conditions on the way", async () => {
  for (let seed = 0; seed < 6; seed++) {
    const circuit = randomCircuit({ numQubits: 3, length: 12, seed, feedback: 3 * (seed % 2), measure: true });
    const counts = sample(circuit, { backend, shots: 4000, seed }).toJSON();
    expectCountsFollow(counts, Object.fromEntries(referenceDistribution(circuit)), 4000);
    expect((await sampleAsync(circuit, { backend, shots: 4000, seed })).toJSON()).toEqual(counts);
  }
});

test("the same network with other angles gives other answers", () => {
  const tilt = kernel((k, angle) => k.ry(angle, k.qubit()));
  for (const angle of [0, 0.3, 2])
    expect(observe(tilt(angle), op`Z0`, { backend }).expectation).toBeCloseTo(Math.cos(angle), 12);
});

test("noise is refused", () => {
  const noise = new NoiseModel();
  noise.add("x", channels.bitFlip(0.1));
  expect(() => sample(kernel((k) => k.x(k.qubit()))(), { backend, noise })).toThrow("cannot simulate noise");
});

test("VQE finds the deuteron's energy", async () => {
  const ansatz = kernel((k, angle) => {
    const q = k.qubits(2);
    k.x(q[0]);
    k.ry(angle, q[1]);
    k.cx(q[1], q[0]);
  });
  const hamiltonian = op`5.907 - 2.1433 X0 X1 - 2.1433 Y0 Y1 + 0.21829 Z0 - 6.125 Z1`;
  const result = await vqe((x) => ansatz(x[0]), hamiltonian, { initialParameters: [0], optimizer: "lbfgs", backend });
  expect(result.energy).toBeCloseTo(5.907 - Math.hypot(4.2866, 6.34329), 8);
  expect((await observeAsync(ansatz(0), hamiltonian, { backend })).backend).toBe(backend);
});

test("QAOA cuts a star as the state vector does", async () => {
  const problem = getMaxcutHamiltonian(
    new Graph([
      [0, 1],
      [0, 2],
    ]),
  );
  const [ours, dense] = [await qaoa(problem, 1, { backend, seed: 1 }), await qaoa(problem, 1, { seed: 1 })];
  expect(ours.optimalValue).toBeCloseTo(dense.optimalValue, 5);
  expect(["100", "011"]).toContain(ours.bestConfig);
});
