// Every rank compares the distributed backend with a `statevector` of its own.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";
import * as ketwork from "ketwork";
import { SimulatedController } from "ketwork/realtime";
import { vqe } from "ketwork/solvers";
import { assertAgreed, assertClose, checkOnRanks, lopsided } from "./support.js";

const { Circuit, channels, getState, kernel, NoiseModel, observe, op, parseOperator, run, sample } = ketwork;
const backend = { name: "distributed", ...JSON.parse(process.env.OPTIONS) };
const alone = { backend: "statevector" };
const { unitary, feedback } = deserialize(readFileSync(process.env.CIRCUITS));

/** It has a string that flips every qubit. */
function observableOn(numQubits) {
  const word = (letters) => Array.from({ length: numQubits }, (_, n) => letters[n % letters.length] + n).join(" ");
  const singles = Array.from({ length: numQubits }, (_, n) => `${1 + n / 7} ${"XYZ"[n % 3]}${n}`);
  return parseOperator([...singles, word("XYY"), `0.3 ${word("ZYZX")}`, `0.2 ${word("Z")}`].join(" + "));
}

function assertSameShares(actual, expected) {
  for (const bits of new Set([...Object.keys(actual.toJSON()), ...Object.keys(expected.toJSON())])) {
    const [ours, theirs] = [actual.count(bits), expected.count(bits)];
    assert.ok(Math.abs(ours - theirs) <= 6 * Math.sqrt(ours + theirs) + 1, `${bits}: ${ours} against ${theirs}`);
  }
}

const ansatz = kernel((k, angle, numQubits = 6) => {
  const q = k.qubits(numQubits);
  for (const [n, qubit] of q.entries()) k.ry(angle * (n + 1), qubit);
  for (let n = 1; n < numQubits; n++) k.cx(q[n], q[n - 1]);
  k.rx(0.4, q[numQubits - 1]);
});

/** It leaves qubits idle at both ends of an index, and turns one there and back. */
const sparse = kernel((k) => {
  const q = k.qubits(17);
  k.h(q[15]);
  for (const target of [2, 11, 13]) k.cx(q[15], q[target]);
  k.ry(0.9, q[12]);
  k.ry(0.7, q[14]);
  k.cx(q[14], q[3]);
  k.cx(q[14], q[3]);
  k.ry(-0.7, q[14]);
});

await checkOnRanks({
  "states, expectations and slices"(comm) {
    for (const [index, parts] of unitary.entries()) {
      const circuit = new Circuit(parts);
      const { numQubits } = circuit;
      const [precision, tolerance] = index % 3 === 2 ? ["single", 5e-5] : ["double", 1e-11];
      const [ours, theirs] = [getState(circuit, { backend: { ...backend, precision } }), getState(circuit, alone)];
      const [all, observable] = [theirs.amplitudes(), observableOn(numQubits)];
      assertClose([ours.expectation(observable)], [theirs.expectation(observable)], 10 * tolerance);
      assertClose(ours.amplitudes(), all, tolerance);
      const kept = numQubits > 2 ? [numQubits - 1, 0, 1] : [0];
      assertClose(ours.probabilities(kept), theirs.probabilities(kept), tolerance);
      assertClose(ours.reducedDensityMatrix(kept).data, theirs.reducedDensityMatrix(kept).data, tolerance);
      assertClose([ours.overlap(theirs).re, ours.overlap(ours).re], [1, 1], tolerance);
      const length = all.length / comm.size;
      if (length < 4) assert.throws(() => ours.rankSlice(), /too small/);
      else assertClose(ours.rankSlice(), all.subarray(comm.rank * length, (comm.rank + 1) * length), tolerance);
      for (const state of [ours, theirs]) state.dispose();
    }
  },

  "counts with feedback and noise, and no seed"(comm) {
    const noise = new NoiseModel().add("x", channels.amplitudeDamping(0.2));
    for (const [program, options] of [[new Circuit(feedback)], [ansatz(0.5, 4), { noise }], [ansatz(0.3, 12)]]) {
      const ours = sample(program, { ...options, backend, shots: 3000 });
      assertAgreed(comm, ours.sequence());
      assertSameShares(ours, sample(program, { ...options, ...alone, shots: 3000 }));
      assert.deepEqual([ours.rank, ours.numRanks], [comm.rank, comm.size]);
    }
  },

  "a seed gives the counts of one process"() {
    const noise = new NoiseModel().add("rx", channels.amplitudeDamping(0.2)).add("cx", channels.depolarizing2(0.01));
    const circuits = [feedback, ...unitary].map((parts) => [new Circuit(parts)]);
    const programs = [...circuits, [ansatz(0.5, 4), { noise }], [ansatz(0.3, 13), { noise, shots: 20 }], [sparse()]];
    for (const [seed, [program, options]] of programs.entries()) {
      const counts = (choice) => sample(program, { shots: 2000, seed, ...options, ...choice }).toJSON();
      assert.deepEqual(counts({ backend }), counts(alone));
    }
    const byShots = (choice) => observe(ansatz(0.3, 13), observableOn(13), { shots: 100, seed: 1, ...choice });
    assert.equal(byShots({ backend }).expectation, byShots(alone).expectation);
  },

  "a kernel that measures and grows, with and without a seed"(comm) {
    const walk = kernel((k) => {
      const first = k.qubit();
      k.h(first);
      const others = k.qubits(k.measure(first) ? 4 : 2);
      k.ry(1, others.at(-1));
      k.cx(others.at(-1), first);
      return [others.length, k.measure(others.at(-1)), k.measure(first)];
    });
    assertAgreed(comm, [...run(walk(), { backend })]);
    assert.deepEqual([...run(walk(), { backend, seed: 4 })], [...run(walk(), { ...alone, seed: 4 })]);
  },

  "a program that starts from each rank's slice"(comm) {
    const start = lopsided(6);
    const length = start.length / comm.size;
    const initialSlice = start.subarray(comm.rank * length, (comm.rank + 1) * length);
    const from = kernel((k, isGiven) => {
      const q = isGiven ? k.qubits(6) : k.qubitsFrom(start);
      k.expPauli(0.4, [q[5], q[0], q[4]], "YXZ");
    });
    const options = { backend: { ...backend, initialSlice } };
    assertClose(getState(from(true), options).amplitudes(), getState(from(false), alone).amplitudes());
    assertClose(getState(from(false), { backend }).amplitudes(), getState(from(false), alone).amplitudes());
    assertSameShares(sample(from(true), options), sample(from(false), alone));
  },

  async "the Async forms, side by side"(comm) {
    const observable = observableOn(12);
    const [counts, ...results] = await Promise.all([
      ketwork.sampleAsync(ansatz(0.2), { backend }),
      ...[0.1, 0.2].map((angle) => ketwork.observeAsync(ansatz(angle, 12), observable, { backend })),
    ]);
    assertAgreed(comm, counts.toJSON());
    const expected = [0.1, 0.2].map((angle) => observe(ansatz(angle, 12), observable, alone).expectation);
    assertClose(
      results.map(({ expectation }) => expectation),
      expected,
    );
  },

  async "a solver that draws random numbers, with no seed"(comm) {
    const options = { backend, optimizer: "spsa", maxIterations: 2, shots: 50, initialParameters: [0.3] };
    assertAgreed(comm, (await vqe(([angle]) => ansatz(angle, 4), op`Z0 + Z3`, options)).energy);
  },

  "a simulated controller, with no seed"(comm) {
    const controller = new SimulatedController({ backend });
    const coins = kernel((k) => {
      const q = k.qubits(4);
      for (const qubit of q) k.h(qubit);
      k.mz(q);
    });
    for (let round = 0; round < 3; round++) controller.run(coins());
    assertAgreed(comm, controller.getState().probabilities());
  },

  "halves of the ranks that each run a job of their own"(comm) {
    const half = comm.rank % 2;
    const options = { backend: { name: "distributed", device: "cpu", comm: comm.split(half) } };
    const { expectation, numRanks } = observe(ansatz(half + 0.1), op`X5 Y0 + Z4`, options);
    assertClose([expectation], [observe(ansatz(half + 0.1), op`X5 Y0 + Z4`, alone).expectation]);
    assert.equal(numRanks, Math.ceil(comm.size / 2));
  },
});
