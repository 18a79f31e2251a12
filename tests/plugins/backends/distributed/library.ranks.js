// A `StateVector` with a `comm`, beside one of each rank's own.
import assert from "node:assert/strict";
import { channels } from "ketwork";
import { StateVector, StateVectorUpdater } from "ketwork/statevector";
import { assertAgreed, assertClose, checkOnRanks, lopsided } from "./support.js";

const NUM_QUBITS = 6;
const start = lopsided(NUM_QUBITS);
const matrixOn = (numQubits) => lopsided(2 * numQubits).map((part) => part * 2 ** (numQubits / 2));
const pairOn = (comm) => [{ comm, dataTransferBufferBits: 6 }, {}].map((options) => StateVector.from(start, options));
const parts = ({ re, im }) => [re, im];

/** Each may change the state, and what it returns is compared. */
const steps = [
  (state) => state.applyMatrix(matrixOn(2), [5, 1], { controls: [4], controlValues: [0] }),
  (state) =>
    state.swapIndexBits([
      [5, 0],
      [4, 2],
    ]),
  (state) => state.probabilities([4, 0], { mask: { qubits: [5], value: 1 } }),
  (state) => state.swapIndexBits([[5, 4]]),
  (state) => state.swapIndexBits([[1, 5]], { mask: { qubits: [4], value: 1 } }),
  (state) => state.applyPauliRotation(0.3, [0, 1, 2, 3, 4, 5], "YXYYXY"),
  (state) => state.applyMatrix(matrixOn(5), [5, 0, 4, 2, 3]),
  (state) => state.applyPermutation([2, 0, 3, 1], [5, 4], { controls: [0] }),
  (state) => state.pauliExpectations(["YXYZXY", "X5", "Z5 Z4"]),
  (state) => parts(state.expectation(matrixOn(2), [4, 5])),
  (state) => parts(state.innerProduct(state.clone().applyMatrix(matrixOn(1), [5]))),
  (state) => state.permuteIndexBits([5, 3, 4]),
  (state) => state.createSampler().sample([5, 0, 4], { seed: 3, shots: 40 }),
  (state) => state.setAmplitudes([0.1, 0.2, 0.3], { ordering: [5, 4, 0, 1, 2, 3], start: 1 }),
  (state) => [state.measureParity([5, 1], { seed: 1 }), state.measure([4], { seed: 2, after: "reset" })],
  (state) => state.initialize("w"),
];

await checkOnRanks({
  "every operation, on global qubits too"(comm) {
    const [shared, own] = pairOn(comm);
    const length = start.length / comm.size;
    for (const [index, step] of steps.entries()) {
      const [ours, theirs] = [step(shared), step(own)];
      if (theirs !== own) assertClose(ours, theirs);
      assertClose(shared.amplitudes(), own.amplitudes());
      if (index % 2 === 0) continue;
      assertClose(shared.rankSlice(), own.amplitudes().subarray(comm.rank * length, (comm.rank + 1) * length));
    }
    assert.deepEqual([shared.rank, shared.numRanks], [comm.rank, comm.size]);
  },

  "each rank sets its own slice, and a wrong one fails on all"(comm) {
    const state = new StateVector(NUM_QUBITS, { comm });
    const length = start.length / comm.size;
    const slice = start.slice(comm.rank * length, (comm.rank + 1) * length);
    state.setRankSlice(slice);
    assert.throws(() => state.setRankSlice(comm.rank === 0 ? slice.subarray(2) : slice), /slice of this state has/);
    assertClose(state.amplitudes(), start);
    assert.equal(
      state.borrow(() => "lent"),
      "lent",
    );
  },

  async "measurements and channels with no seed"(comm) {
    const [state] = pairOn(comm);
    const updater = new StateVectorUpdater();
    for (const qubit of [5, 0, 4]) updater.enqueueChannel(channels.amplitudeDamping(0.5), [qubit]);
    assertAgreed(comm, [
      state.createSampler().sample([0, 5], { shots: 30 }),
      await updater.applyAsync(state),
      [0, 1, 2, 3, 4, 5].map((qubit) => state.measure([qubit])),
    ]);
    assertClose([state.squaredNorm()], [1]);
  },
});
