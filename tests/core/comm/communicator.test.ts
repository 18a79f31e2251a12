import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { Runtime } from "ketwork";
import { allocateBuffer, COMMUNICATOR, Communicator, commPlugins, getCommunicator } from "ketwork/comm";
import { definePlugin, inject, provideService } from "ketwork/plugin";
import { commConformance } from "ketwork/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { fingerprint } from "../../../core/comm/fingerprint.js";
import { shareOf } from "../../../core/comm/index.js";
import { failure } from "../../support/failure.js";
import { expectFlatMemory } from "../../support/flat-memory.js";

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Ranks within one thread, for the Async forms. `change` alters each one's link. */
function localRanks(size, change = (link) => link) {
  const queues = range(size).map(() => range(size).map(() => []));
  const ranks = range(size).map((rank) => {
    const send = (message, to) => void queues[rank][to].push(message);
    const link = { rank, size, send, receive: (from) => queues[from][rank].shift(), needsEventLoop: true };
    return new Communicator(change(link, queues));
  });
  onTestFinished(() => {
    for (const comm of ranks) comm.finalize();
  });
  return ranks;
}

async function failedChecks(ranks, options) {
  const runs = ranks.map(async (comm) => {
    for (const { name, run } of commConformance(comm, { largeBytes: 100_000, ...options })) {
      const error = await run().then(
        () => undefined,
        (error) => error,
      );
      if (error) return [`${name}: ${error.message}`];
    }
    return [];
  });
  return (await Promise.all(runs)).flat();
}

describe("the conformance kit", () => {
  test("passes self, and a plugin that needs the event loop", async () => {
    expect(await failedChecks(["self"])).toEqual([]);
    expect(await failedChecks(localRanks(3))).toEqual([]);
  });

  test.each([
    [
      "gives the newest message first",
      (link, queues) => ({ ...link, receive: (from) => queues[from][link.rank].pop() }),
    ],
    ["drops short messages", (link) => ({ ...link, send: (bytes, to) => bytes.length > 4 && link.send(bytes, to) })],
    ["cuts long messages", (link) => ({ ...link, send: (bytes, to) => link.send(bytes.subarray(0, 2 ** 16), to) })],
    ["changes a byte", (link) => ({ ...link, send: (bytes, to) => link.send(bytes.fill(0, 80_000, 80_004), to) })],
    ["sends everything to rank 0", (link) => ({ ...link, send: (bytes) => link.send(bytes, 0) })],
  ])("fails a plugin that %s", async (_, change) => {
    expect(await failedChecks(localRanks(3, change), { timeoutMs: 500 })).not.toEqual([]);
  });
});

test("collectives are right for any number of ranks, length and size of piece", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 11 }),
      fc.nat(20),
      fc.integer({ min: 8, max: 99 }),
      fc.nat(),
      async (size, length, pieceBytes, pick) => {
        const dataOf = (rank) => Int32Array.from(range(length), (n) => 1000 * rank + n);
        const root = pick % size;
        const runs = localRanks(size, (link) => ({ ...link, pieceBytes })).map(async (comm) => {
          const [copy, sum, all] = [dataOf(comm.rank), dataOf(comm.rank), new Int32Array(size * length)];
          await comm.broadcastAsync(copy, { root });
          await comm.allReduceAsync(sum);
          await comm.allGatherAsync(dataOf(comm.rank), all);
          expect(copy).toEqual(dataOf(root));
          expect([...sum]).toEqual(range(length).map((n) => 500 * size * (size - 1) + n * size));
          expect([...all]).toEqual(range(size).flatMap((rank) => [...dataOf(rank)]));
        });
        await Promise.all(runs);
      },
    ),
    { seed: 1, numRuns: 20 },
  ));

test("wrong arguments are refused before anything is sent, and leave the communicator usable", async () => {
  const [comm, other] = localRanks(2);
  const data = new Float64Array(4);
  for (const [call, code, message] of [
    [() => comm.broadcastAsync([1, 2]), "INVALID_ARGUMENT", /typed array or a NativeBuffer/],
    [() => comm.broadcastAsync(data, { root: 2 }), "INVALID_ARGUMENT", /rank from 0 to 1/],
    [() => comm.allReduceAsync(data, { op: "summ" }), "INVALID_OPTION", /Did you mean "sum"/],
    [() => comm.allReduceAsync(data, { type: "int32" }), "INVALID_ARGUMENT", /Float64Array cannot be reduced as int32/],
    [() => comm.allReduceAsync(allocateBuffer(8)), "INVALID_ARGUMENT", /say what it holds/],
    [() => comm.allReduceAsync(allocateBuffer(6), { type: "float32" }), "INVALID_ARGUMENT", /whole number/],
    [() => comm.allGatherAsync(data, new Float64Array(7)), "INVALID_ARGUMENT", /2 times the 32 bytes/],
    [() => comm.allGatherAsync(data.subarray(2), data), "INVALID_ARGUMENT", /this rank's part/],
    [() => comm.gatherAsync(data), "INVALID_ARGUMENT", /`target`/],
    [() => comm.exchangeAsync(1, data.subarray(1), data.subarray(0, 3)), "INVALID_ARGUMENT", /apart/],
    [() => comm.sendAsync(data, 0), "INVALID_ARGUMENT", /named itself/],
    [() => comm.splitAsync(0.5), "INVALID_ARGUMENT", /integer/],
    [() => comm.allGatherValuesAsync(() => 1), "INVALID_ARGUMENT", /structuredClone/],
    [async () => comm.barrier(), "UNSUPPORTED", /Async form/],
  ]) {
    await expect(call()).rejects.toEqual(failure(code, message));
  }
  await Promise.all([comm.barrierAsync(), other.barrierAsync()]);
});

test("an array that is taken away during an operation is an error", async () => {
  const [comm, other] = localRanks(2);
  const data = new Uint8Array(2 ** 17);
  const sending = comm.sendAsync(data, 1);
  await sleep(1);
  structuredClone(data, { transfer: [data.buffer] });
  const outcomes = await Promise.allSettled([sending, other.receiveAsync(new Uint8Array(2 ** 17), 0)]);
  expect(outcomes.map(({ reason }) => reason)).toEqual([
    failure("INVALID_ARGUMENT", /transferred/),
    failure("COMM_FAILED", /Rank 0 failed: .*transferred/),
  ]);
});

test("a wait can be aborted", async () => {
  const [comm] = localRanks(2);
  await expect(comm.barrierAsync({ signal: AbortSignal.timeout(5) })).rejects.toEqual(failure("ABORTED"));
});

test("a link's faults are blamed on it", async () => {
  const link = { rank: 0, size: 2, send() {}, receive() {} };
  expect(() => new Communicator({ ...link, rank: 2 })).toThrow(failure("INVALID_PLUGIN", /`rank`/));
  expect(() => new Communicator({ ...link, send: undefined })).toThrow(failure("INVALID_PLUGIN", /`send`/));
  const lost = () => {
    throw new Error("The socket closed.");
  };
  for (const [receive, expected] of [
    [() => "text", failure("INVALID_PLUGIN", /gave "text"/)],
    [lost, failure("PLUGIN_FAILED", /receive from rank 1: The socket closed/)],
  ]) {
    await expect(localRanks(2, (link) => ({ ...link, receive }))[0].barrierAsync()).rejects.toEqual(expected);
  }
});

test("the job's communicator is a service that plugins get injected, and that a runtime can replace", () => {
  class Borrowed extends Communicator {
    constructor(@inject(COMMUNICATOR) readonly world: Communicator) {
      super({ rank: 0, size: 1, send() {}, receive: () => undefined });
    }
  }
  const [, second] = localRanks(2);
  using runtime = new Runtime();
  const provides = [
    provideService(COMMUNICATOR, { create: () => second, override: true }),
    commPlugins.provide("borrowed", { summary: "Keeps the world.", useClass: Borrowed }),
  ];
  runtime.use(definePlugin({ name: "acme", apiVersion: 1, provides }));
  expect(getCommunicator("borrowed", { runtime }).world).toBe(second);
  expect(getCommunicator("borrowed", { runtime })).toBe(getCommunicator({ name: "borrowed" }, { runtime }));
  expect(getCommunicator()).toMatchObject({ rank: 0, size: 1, localRank: 0, localSize: 1 });
  expect(() => getCommunicator("mpch")).toThrow(failure("UNKNOWN_NAME", /Did you mean "mpich"/));
});

test("sub-communicators leave nothing behind", () => {
  const comm = getCommunicator("self");
  return expectFlatMemory(() => comm.split(0));
});

test("shares are even, in order, and leave nothing out", () => {
  const shares = (count, size) => range(size).map((rank) => Object.values(shareOf(count, { rank, size })));
  expect(shares(7, 3)).toEqual([
    [0, 3],
    [3, 5],
    [5, 7],
  ]);
  expect(shares(1, 3)).toEqual([
    [0, 1],
    [1, 1],
    [1, 1],
  ]);
});

test("a fingerprint sees contents, and not the order of keys", () => {
  const cycle = { a: 1 };
  cycle.self = cycle;
  const values = [
    1,
    "1",
    [1],
    [[1]],
    ["a", "b"],
    ["a,b"],
    { a: 1 },
    { b: 1 },
    Int32Array.of(1),
    Uint32Array.of(1),
    cycle,
  ];
  expect(new Set(values.map(fingerprint)).size).toBe(values.length);
  expect(fingerprint({ a: 1, b: [2], c: undefined })).toBe(fingerprint({ b: [2], a: 1 }));
});
