import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { allocateBuffer } from "ketwork/comm";
import { commConformance } from "ketwork/testing";
import { checkOnRanks } from "../../support/rank-checks.js";

const range = (count) => Array.from({ length: count }, (_, index) => index);
const partner = ({ rank, size }) => Math.min(rank ^ 1, size - 1);
const devices = process.env.KETWORK_CUDA_ADDON ? ["cpu", "cuda"] : ["cpu"];

function bufferOf(array, device) {
  const buffer = allocateBuffer(array.byteLength, { device });
  buffer.write(array);
  return buffer;
}

const doublesIn = (buffer) => [...buffer.read(new Float64Array(buffer.byteLength / 8))];

await checkOnRanks({
  async "the conformance kit"(comm) {
    for (const { run } of commConformance(comm, { largeBytes: Number(process.env.LARGE_BYTES) || undefined }))
      await run();
  },

  async "nobody passes a barrier before the last has come"(comm) {
    if (comm.rank === comm.size - 1) await sleep(40);
    const came = process.hrtime.bigint();
    comm.barrier();
    const left = process.hrtime.bigint();
    for (const time of comm.allGatherValues(came)) assert.ok(time <= left);
  },

  "every reduction of every type"(comm) {
    const folds = {
      sum: (a, b) => a + b,
      product: (a, b) => a * b,
      min: (a, b) => (a - b < 0 ? a : b),
      max: (a, b) => (a - b > 0 ? a : b),
    };
    const types = [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array];
    for (const Type of [...types, BigInt64Array, BigUint64Array]) {
      const element = Type.name.startsWith("Big") ? BigInt : Number;
      const dataOf = (rank) => Type.from(range(5), (index) => element(((rank * 5 + index * 3) % 7) - 2));
      for (const [op, fold] of Object.entries(folds)) {
        const columns = range(5).map((index) => range(comm.size).map((rank) => dataOf(rank)[index]));
        const isFloat = Type.name.startsWith("Float");
        const expected = Type.from(columns, (column) =>
          element(column.map(isFloat ? Number : BigInt).reduce(wrapped(fold, Type))),
        );
        const data = dataOf(comm.rank);
        comm.allReduce(data, { op });
        assert.deepEqual(data, expected, `${op} of ${Type.name}`);
      }
    }
  },

  "sums that round have the same bits everywhere, and NaN wins"(comm) {
    const data = Float64Array.from(range(40), (index) => Math.sin(index + comm.rank) * 10 ** ((index * comm.rank) % 9));
    const atRoot = data.slice();
    const before = data.slice();
    comm.allReduce(data);
    for (const other of comm.allGatherValues([...data])) assert.deepEqual(other, [...data]);
    comm.reduce(atRoot, { root: comm.size - 1 });
    assert.deepEqual(atRoot, comm.rank === comm.size - 1 ? data : before);
    for (const op of ["min", "max"]) {
      const values = Float64Array.from(range(comm.size), (rank) => (rank === comm.rank ? Number.NaN : 1));
      comm.allReduce(values, { op });
      assert.ok(values.every(Number.isNaN));
    }
  },

  "gathers, in place too"(comm) {
    const { rank, size } = comm;
    const expected = Int16Array.from(range(3 * size));
    const own = expected.slice(3 * rank, 3 * rank + 3);
    for (const root of range(size)) {
      const target = rank === root ? new Int16Array(3 * size) : undefined;
      comm.gather(own, target, { root });
      if (target) assert.deepEqual(target, expected);
    }
    const whole = new Int16Array(3 * size);
    whole.set(own, 3 * rank);
    comm.allGather(whole.subarray(3 * rank, 3 * rank + 3), whole);
    assert.deepEqual(whole, expected);
  },

  "values of different sizes"(comm) {
    const valueFrom = (rank) => ({
      big: 2n ** 70n,
      map: new Map([[rank, "é".repeat(rank)]]),
      data: new Float64Array(rank * 9),
    });
    assert.deepEqual(comm.allGatherValues(valueFrom(comm.rank)), range(comm.size).map(valueFrom));
    assert.deepEqual(comm.broadcastValue(comm.rank === 0 ? valueFrom(3) : undefined), valueFrom(3));
  },

  "an exchange with a different length each way touches only its own range"(comm) {
    const peer = partner(comm);
    const lengthOf = (rank) => (rank % 2 === 0 ? 3 : 9000);
    const target = new Float64Array(lengthOf(peer) + 2).fill(-1);
    comm.exchange(peer, new Float64Array(lengthOf(comm.rank)).fill(comm.rank), target.subarray(1, -1));
    assert.deepEqual([...target], [-1, ...Array(lengthOf(peer)).fill(peer), -1]);
  },

  async "native buffers, on the host and on a GPU"(comm) {
    const { rank, size } = comm;
    const dataOf = (owner) => Float64Array.from(range(33), (index) => 100 * owner + index);
    for (const device of devices) {
      const [own, other] = [bufferOf(dataOf(rank), device), allocateBuffer(33 * 8, { device })];
      await comm.exchangeAsync(partner(comm), own, other);
      assert.deepEqual(doublesIn(other), [...dataOf(partner(comm))]);
      comm.exchange(partner(comm), other.subarray(8));
      assert.deepEqual(doublesIn(other), [100 * partner(comm), ...dataOf(rank).subarray(1)]);

      const whole = allocateBuffer(size * own.byteLength, { device });
      comm.allGather(own, whole);
      assert.deepEqual(
        doublesIn(whole),
        range(size).flatMap((owner) => [...dataOf(owner)]),
      );
      comm.allReduce(own, { op: "max", type: "float64" });
      assert.deepEqual(doublesIn(own), [...dataOf(size - 1)]);

      const mixed = rank === 0 ? whole.subarray(0, 33 * 8) : new Float64Array(33);
      comm.broadcast(mixed);
      if (rank > 0) assert.deepEqual(mixed, dataOf(0));
      for (const buffer of [own, other, whole]) buffer.dispose();
    }
  },

  "split groups by color and orders by key"(comm) {
    const half = comm.split(comm.rank % 2, { key: -comm.rank });
    const members = range(comm.size)
      .filter((rank) => rank % 2 === comm.rank % 2)
      .reverse();
    assert.deepEqual([half.rank, half.size], [members.indexOf(comm.rank), members.length]);
    assert.deepEqual(half.allGatherValues(comm.rank), members);
    assert.equal(half.localRank, comm.localRank);
    assert.equal(half.split(half.rank).size, 1);
  },

  async "calls run in their order, whether they are awaited or not"(comm) {
    const data = Float64Array.of(comm.rank + 1);
    const pending = [comm.allReduceAsync(data, { op: "max" }), comm.allReduceAsync(data)];
    comm.allReduce(data);
    assert.equal(data[0], comm.size ** 3);
    await Promise.all(pending);
  },

  async "the event loop turns during a wait"(comm) {
    if (comm.size === 1) return;
    const twin = comm.split(0);
    // Rank 0 comes to the barrier only once a timer has fired on rank 1, which is waiting there.
    if (comm.rank === 0) twin.receive(new Uint8Array(1), 1);
    if (comm.rank === 1) setTimeout(() => twin.send(new Uint8Array(1), 0), 5);
    await comm.barrierAsync();
  },

  async "an abort on one rank fails the ranks that wait for it"(comm) {
    if (comm.size === 1) return;
    const twin = comm.split(0);
    const signal = comm.rank === 1 ? AbortSignal.abort() : undefined;
    const expected =
      comm.rank === 1 ? { code: "ABORTED" } : { code: "COMM_FAILED", message: /^Rank 1 failed: .*aborted/ };
    await assert.rejects(twin.allReduceAsync(new Float64Array(1), { signal }), expected);
    assert.throws(() => twin.barrier(), { code: "COMM_FAILED", message: /out of step/ });
  },

  "lengths that differ by whole pieces are caught"(comm) {
    const pair = comm.split(comm.rank < 2 ? 0 : comm.rank);
    if (pair.size === 1) return;
    const data = new Uint8Array(2 ** 17 * (pair.rank + 1));
    assert.throws(() => pair.exchange(1 - pair.rank, data), { code: "RANKS_DIFFER", message: /131072/ });
  },
});

/** Folds as the array's type would, which for integers is modulo a power of two. */
function wrapped(fold, Type) {
  if (Type.name.startsWith("Float")) return fold;
  const narrow = Type.name.includes("Uint") ? BigInt.asUintN : BigInt.asIntN;
  return (a, b) => narrow(8 * Type.BYTES_PER_ELEMENT, fold(a, b));
}
