import assert from "node:assert/strict";
import { findPath, PathFinder } from "ketwork/tensornet";
import { checkOnRanks } from "../../../support/rank-checks.js";

const chain = (length) => [
  "ab,bc,cd->ad",
  [
    [length, 2],
    [2, 9],
    [9, 2],
  ],
];
const DEAR = [
  [0, 1],
  [0, 1],
];
const CHEAP = [
  [1, 2],
  [0, 1],
];

function finderOf(find) {
  return Object.assign(new (class extends PathFinder {})(), { find });
}

/** A ring of 30 tensors with chords. */
const inputs = Array.from({ length: 30 }, (_, k) => [k, (k + 1) % 30, 30 + k, 30 + ((7 * k + 3) % 30)]);
const ring = [{ inputs, output: [] }, inputs.map(() => [2, 2, 2, 2])];

await checkOnRanks({
  async "all ranks end with the path of the one that did best"(comm) {
    const pathFinder = finderOf(() => ({ path: comm.rank === comm.size - 1 ? CHEAP : DEAR }));
    assert.deepEqual((await findPath(...chain(9), { pathFinder, comm })).path, CHEAP);
  },

  async "ranks share the trials, and differ in seed"(comm) {
    const problems = [];
    const pathFinder = finderOf((problem) => problems.push(problem) && { path: CHEAP });
    await findPath(...chain(9), { pathFinder, comm, trials: 7 });
    const all = comm.allGatherValues(problems[0]);
    assert.equal(
      all.reduce((sum, { trials }) => sum + trials, 0),
      7,
    );
    assert.equal(new Set(all.map(({ seed }) => seed)).size, comm.size);
  },

  async "a timed and sliced search gives all ranks one result"(comm) {
    const info = await findPath(...ring, { comm, seconds: 0.05, memoryLimit: 2000 });
    assert.ok(info.slices > 1 && info.peakMemory <= 2000);
    for (const other of comm.allGatherValues(info)) assert.deepEqual(other, info);
  },

  async "different networks are an error on every rank"(comm) {
    await assert.rejects(findPath(...chain(2 + comm.rank), { comm }), { code: "RANKS_DIFFER", message: /network/ });
  },

  async "a failure on one rank reaches the others"(comm) {
    const pathFinder = finderOf(() => ({ path: comm.rank === 1 ? [] : CHEAP }));
    await assert.rejects(findPath(...chain(9), { pathFinder, comm }), { message: /leaves 3 tensors/ });
  },

  async "an abort on one rank before the job starts reaches the others"(comm) {
    const signal = comm.rank === 1 ? AbortSignal.abort() : undefined;
    await assert.rejects(findPath(...chain(9), { comm, signal }), /aborted/);
    comm.barrier();
  },
});
