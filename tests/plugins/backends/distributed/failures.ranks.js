// Whatever goes wrong on one rank is an error on all, after which they can go on together.
import assert from "node:assert/strict";
import { kernel, observe, observeAsync, op, run, sample, sampleAsync } from "ketwork";
import { StateVector } from "ketwork/statevector";
import { checkOnRanks } from "./support.js";

const backend = { name: "distributed", device: "cpu" };
const differ = { code: "RANKS_DIFFER" };

const layers = kernel((k, { angle = 0.3, numQubits = 5, depth = 1, measured = 0 } = {}) => {
  const q = k.qubits(numQubits);
  for (let layer = 0; layer < depth; layer++) {
    for (const qubit of q) k.ry(angle, qubit);
    for (let n = 1; n < numQubits; n++) k.cz(q[n - 1], q[n]);
  }
  k.mz(q[measured]);
});

await checkOnRanks({
  async "different programs"(comm) {
    const odd = Number(comm.rank === 1);
    for (const options of [{ angle: odd }, { numQubits: 5 + odd }, { depth: 1 + odd }, { measured: odd }]) {
      assert.throws(() => sample(layers(options), { backend }), differ);
    }
    await assert.rejects(observeAsync(layers({ angle: odd }), op`Z0`, { backend }), differ);
    assert.throws(() => observe(layers(), op`${1 + odd} Z0`, { backend }), /same operator/);
    assert.throws(() => sample(layers(), { backend, seed: odd }), /same seed/);
    assert.throws(() => sample(layers(), { backend: { ...backend, precision: odd ? "single" : "double" } }), differ);
  },

  async "programs that differ only outside the operator's light cone"(comm) {
    const program = layers({ numQubits: 14, angle: Number(comm.rank === 1) });
    assert.throws(() => observe(program, op`1`, { backend }), /same gates/);
    await assert.rejects(observeAsync(program, op`1`, { backend }), differ);
  },

  "different calls on a StateVector"(comm) {
    const state = new StateVector(4, { comm });
    assert.throws(() => (comm.rank === 0 ? state.probabilities([0]) : state.applyMatrix([0, 1, 1, 0], [3])), differ);
    assert.throws(() => new StateVector(4 + (comm.rank % 2), { comm }), /same numQubits/);
  },

  "a number of ranks that is not a power of two"(comm) {
    const three = comm.split(comm.rank < 3 ? 0 : 1);
    if (three.size !== 3) return;
    const refusal = { code: "INVALID_OPTION", message: /power of two of ranks, but there are 3. Start 2 or 4/ };
    assert.throws(() => sample(layers(), { backend: { ...backend, comm: three } }), refusal);
    assert.throws(() => new StateVector(5, { comm: three }), refusal);
  },

  "too little memory on one rank"(comm) {
    const maxCpuMemoryMb = comm.rank === 1 ? 0.001 : 1;
    assert.throws(() => new StateVector(12, { comm, maxCpuMemoryMb, device: "cpu" }), { code: "OUT_OF_MEMORY" });
  },

  "a kernel that throws on one rank"(comm) {
    const fragile = kernel((k) => {
      const q = k.qubits(4);
      k.h(q[3]);
      k.measure(q[3]);
      if (comm.rank === 1) throw new Error("a slip");
      return k.measure(q[0]);
    });
    assert.throws(() => run(fragile(), { backend }), /a slip/);
  },

  async "an abort on one rank before the job starts"(comm) {
    const signal = comm.rank === 1 ? AbortSignal.abort() : undefined;
    const expected = { code: comm.rank === 1 ? "ABORTED" : "COMM_FAILED", message: /aborted/ };
    const [earlier, aborted] = [sampleAsync(layers(), { backend }), sampleAsync(layers(), { backend, signal })];
    await Promise.all([earlier, assert.rejects(aborted, expected)]);
    comm.barrier();
  },

  async "an abort on one rank"(comm) {
    const controller = new AbortController();
    const onProgress = () => comm.rank === 1 && controller.abort();
    const long = layers({ numQubits: 20, depth: 400 });
    await assert.rejects(sampleAsync(long, { backend, signal: controller.signal, onProgress }), /abort/i);
    assert.equal(sample(layers({ angle: Math.PI }), { backend }).mostProbable(), "1");
  },
});
