import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  Circuit,
  channels,
  Graph,
  getState,
  kernel,
  NoiseModel,
  observe,
  op,
  run,
  sample,
  sampleAsync,
  spin,
} from "ketwork";
import { getMaxcutHamiltonian, qaoa, vqe } from "ketwork/solvers";
import { describe, expect, onTestFinished, test } from "vitest";
import { Random } from "../../../core/math/random.js";
import { nativeInfo, setThreadCount } from "../../../native/addon.js";
import { ketwork } from "../../support/cli.js";
import { denseDensity, denseInner, range } from "../../support/dense-modes.js";
import { expectClose, expectCountsFollow } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { randomCircuit, randomUnitary } from "../../support/random-circuits.js";
import { gate, referenceAmplitudes, referenceDistribution } from "../../support/reference-backend.js";

const backend = "mps";
const unitary = (random, targets) => ({
  kind: "unitary",
  name: "u",
  matrix: randomUnitary(random, targets.length),
  targets,
  controls: [],
});

function brickwork(numQubits, depth) {
  const random = new Random(depth);
  const layer = (step) => range(numQubits - 1).flatMap((q) => (q % 2 === step % 2 ? unitary(random, [q, q + 1]) : []));
  return new Circuit({ numQubits, operations: range(depth).flatMap(layer) });
}

const ghz = kernel((k, n) => {
  const q = k.qubits(n);
  k.h(q[0]);
  for (let i = 1; i < n; i++) k.cx(q[i - 1], q[i]);
});

test.each(range(24))("a random circuit has the reference's amplitudes, seed %i", (seed) => {
  const circuit = randomCircuit({ numQubits: 1 + (seed % 8), seed });
  using state = getState(circuit, { backend });
  expectClose(state.amplitudes(), referenceAmplitudes(circuit), 1e-11);
  expect(state.discardedWeight).toBeLessThan(1e-20);
});

test.each(range(6))("measurements, resets and conditions give the reference's counts, seed %i", (seed) => {
  const circuit = randomCircuit({ numQubits: 4, length: 12, seed, feedback: 3, measure: true });
  expectCountsFollow(
    sample(circuit, { backend, shots: 4000, seed }).toJSON(),
    Object.fromEntries(referenceDistribution(circuit)),
    4000,
  );
});

test.each([
  [0, 2, 5],
  [0, 5, 2],
  [2, 0, 5],
  [2, 5, 0],
  [5, 0, 2],
  [5, 2, 0],
])("a unitary acts on %i, %i, %i", (...targets) => {
  const circuit = new Circuit({
    numQubits: 6,
    operations: [...brickwork(6, 2).operations, unitary(new Random(1), targets)],
  });
  expectClose(getState(circuit, { backend }).amplitudes(), referenceAmplitudes(circuit));
});

test("large bonds, runs of amplitudes and many distinct shots agree with a state vector", () => {
  const circuit = brickwork(13, 12);
  const [state, dense] = [backend, "statevector"].map((name) => getState(circuit, { backend: name }));
  expectClose(state.amplitudes(), dense.amplitudes());
  expectClose(state.amplitudes(1021, 77), dense.amplitudes(1021, 77));
  const operator = op`X0 Z12 + 2 X0 Y3 + 3 X0 Y3 Z4 + 4 X0 + 5 Y6 Y7 + 6 Z12 + 7`;
  expect(state.expectation(operator)).toBeCloseTo(dense.expectation(operator), 11);
  const counts = sample(circuit, { backend, shots: 20_000, seed: 1 }).marginal([12, 5, 0]).toJSON();
  const chances = Array.from(dense.probabilities([12, 5, 0]), (chance, n) => [
    `${n & 1}${(n >> 1) & 1}${n >> 2}`,
    chance,
  ]);
  expectCountsFollow(counts, Object.fromEntries(chances), 20_000);
});

test("entanglement far below the reach of squared values is kept by default", () => {
  const faint = kernel((k) => k.rxx(2e-11, ...k.qubits(2)));
  expect(getState(faint(), { backend }).amplitude("11").im / 1e-11).toBeCloseTo(-1, 4);
});

describe.each([{ maxBond: 1 }, { maxBond: 12 }, { maxBond: 20 }, { cutoff: 1e-4 }])("with %j", (limits) => {
  const circuit = brickwork(12, 9);
  const options = { backend: { name: backend, ...limits } };

  test("read-outs are those of the truncated, normalized state", () => {
    using state = getState(circuit, options);
    const amplitudes = state.amplitudes();
    expect(denseInner(amplitudes, amplitudes)[0]).toBeCloseTo(1, 12);
    const density = denseDensity(
      amplitudes,
      range(12).map(() => 2),
      [7, 4],
    );
    expectClose(state.reducedDensityMatrix([7, 4]).data, density.data);
    expect(observe(circuit, spin.x(7), options).expectation).toBeCloseTo(
      2 * (density.at([0, 1]).re + density.at([2, 3]).re),
      12,
    );
  });

  test("the discarded weight is near the infidelity", () => {
    using state = getState(circuit, options);
    const { re, im } = state.overlap(getState(circuit, { backend: "statevector" }));
    const ratio = (1 - re * re - im * im) / state.discardedWeight;
    expect(Math.abs(ratio - 1)).toBeLessThan(0.25);
  });
});

test("every result reports the discarded weight, and other backends' results have none", async () => {
  const lopsided = kernel((k) => {
    const q = k.qubits(3);
    k.ry(2 * Math.asin(Math.sqrt(0.1)), q[0]);
    k.cx(q[0], q[2]);
    return k.measure(q[1]);
  });
  const resultsOn = async (choice) => [
    sample(lopsided(), { backend: choice }).marginal([0]),
    await sampleAsync(lopsided(), { backend: choice }),
    run(lopsided(), { backend: choice }),
    observe(lopsided(), spin.z(0), { backend: choice }),
    observe(lopsided(), spin.z(0), { backend: choice, shots: 10, noise: new NoiseModel() }),
    getState(lopsided(), { backend: choice }),
  ];
  for (const result of await resultsOn({ name: backend, maxBond: 1 }))
    expect(result.discardedWeight).toBeCloseTo(0.1, 12);
  for (const result of await resultsOn("statevector")) expect(result.discardedWeight).toBeUndefined();
});

test("the command line reports it too", () => {
  const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "pair.qasm");
  writeFileSync(file, 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; ry(pi/3) q[0]; cx q[0],q[1];');
  const { stdout } = ketwork(["run", file, "--backend", "tensornet-mps", "--option", "maxBond=1", "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({
    backend,
    counts: { "00": 1000 },
    discardedWeight: expect.closeTo(0.25, 12),
  });
});

test("a GHZ state of 2000 qubits gives every kind of read-out", () => {
  const [zeros, ones] = ["0", "1"].map((bit) => bit.repeat(2000));
  expectCountsFollow(
    sample(ghz(2000), { backend, shots: 1e12, seed: 1 }).toJSON(),
    { [zeros]: 0.5, [ones]: 0.5 },
    1e12,
  );
  using state = getState(ghz(2000), { backend });
  expectClose(state.probabilities([1999, 3]), [0.5, 0, 0, 0.5]);
  expectClose(state.reducedDensityMatrix([1000]).data, [0.5, 0, 0, 0, 0, 0, 0.5, 0]);
  expectClose(state.amplitudes(0, 2), [Math.SQRT1_2, 0, 0, 0]);
  expectClose([state.probability(ones), state.expectation(op`Z0 Z1999`), state.overlap(state).re], [0.5, 1, 1]);
});

test("a gate with 60 controls takes a bond of 2", () => {
  const search = kernel((k) => {
    const q = k.qubits(61);
    k.h(q[0]);
    for (const qubit of q.slice(1, 60)) k.x(qubit);
    k.control(q.slice(0, 60), () => k.x(q[60]));
  });
  expect(observe(search(), op`X0 X60`, { backend: { name: backend, maxBond: 2 } }).expectation).toBeCloseTo(1, 12);
});

test("noise runs by trajectories on a wide circuit", () => {
  const link = (qubit) => gate("x", [qubit + 1], [], [{ qubit, value: 1 }]);
  const noise = new NoiseModel();
  noise.add("z", channels.amplitudeDamping(0.3));
  const decaying = new Circuit({
    numQubits: 50,
    operations: [gate("h", [0]), ...range(49).map(link), gate("z", [48]), gate("z", [49])],
  });
  const counts = sample(decaying, { backend, noise, shots: 4000, seed: 2 }).marginal([0, 48, 49]).toJSON();
  expectCountsFollow(counts, { "000": 0.5, 111: 0.245, 101: 0.105, 110: 0.105, 100: 0.045 }, 4000);
  expect(() => observe(decaying, spin.z(0), { backend, noise })).toThrow(failure("UNSUPPORTED", /only samples noise/));
});

test("no result depends on the number of threads", () => {
  const { threads } = nativeInfo();
  onTestFinished(() => setThreadCount(threads));
  const options = { backend: { name: backend, maxBond: 24 }, shots: 3000, seed: 5 };
  const [first, second] = [1, 3].map((count) => {
    setThreadCount(count);
    const result = sample(brickwork(16, 7), options);
    return [result.sequence(), result.discardedWeight];
  });
  expect(first).toEqual(second);
});

test("VQE and QAOA need only the name", async () => {
  const tilted = kernel((k, [angle]) => {
    const q = k.qubits(40);
    k.ry(angle, q[0]);
    for (const qubit of q.slice(1)) k.cx(q[0], qubit);
  });
  // On |0...0> and |1...1> this is 3 Z + 4 X.
  const flipAll = range(40).reduce((product, qubit) => product.mul(spin.x(qubit)), op`4`);
  const { energy } = await vqe((x) => tilted(x), flipAll.add(op`3 Z39`), { initialParameters: [0.1], backend });
  expect(energy).toBeCloseTo(-5, 5);
  const { bestConfig } = await qaoa(
    getMaxcutHamiltonian(
      new Graph([
        [0, 1],
        [0, 2],
      ]),
    ),
    2,
    { backend, seed: 1 },
  );
  expect(["100", "011"]).toContain(bestConfig);
});
