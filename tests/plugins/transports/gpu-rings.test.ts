import { createRequire } from "node:module";
import { definePacket, defineStream, lendRings, sumOnGpu } from "ketwork/realtime";
import { expect, test } from "vitest";
import { emulatedAddonPath, useCudaEmulator } from "../../support/cuda-emulator.js";
import { range } from "../../support/decoding.js";
import { failure } from "../../support/failure.js";
import { linkPair } from "../../support/links.js";

const emulator = useCudaEmulator();
const sample = definePacket("Sample", { whole: ["int", 20], part: ["fixed", 1] });
const sampleOf = (n) => ({ whole: range(20).map((place) => n * (place - 7)), part: [(n % 5) / 256] });

async function open(capacity, packet = sample) {
  const { controller, server, sync } = await linkPair("shared-memory");
  const requests = defineStream({ id: 1, packet, direction: "to-server", capacity });
  const replies = defineStream({ id: 2, packet, direction: "to-controller", capacity: 2 });
  const ends = {
    controller,
    server,
    gpu: [server.incoming(requests), server.outgoing(replies)],
    outbox: controller.outgoing(requests),
    inbox: controller.incoming(replies),
  };
  await sync();
  return ends;
}

test.each([
  [1, 1],
  [10, 13],
  [70, 100],
])("one kernel sums each %i packets of a ring of %i, as they come", async (packetsPerReply, capacity) => {
  const { gpu, inbox, outbox } = await open(capacity);
  await sumOnGpu(...gpu, { packetsPerReply: 1, replies: 1, signal: AbortSignal.timeout(1) }).catch(() => {});
  const { launches } = emulator.usage();
  const serving = sumOnGpu(...gpu, { packetsPerReply, replies: 6 });
  const sending = Promise.all(range(6 * packetsPerReply + 1).map((n) => outbox.send(sampleOf(n))));
  for (const reply of range(6)) {
    const parts = range(packetsPerReply).map((n) => sampleOf(reply * packetsPerReply + n));
    const total = (field, place) => parts.reduce((sum, one) => sum + one[field][place], 0);
    const { whole, part } = await inbox.receive();
    expect([...whole, ...part]).toEqual([...range(20).map((place) => total("whole", place)), total("part", 0)]);
  }
  await Promise.all([serving, sending]);
  expect(emulator.usage().launches).toBe(launches + 1);

  // The host goes on from where the kernel stopped, in both rings.
  await gpu[1].send(await gpu[0].receive());
  expect((await inbox.receive()).whole[8]).toBe(6 * packetsPerReply);
});

test("a sum out of range is an error, and its packets still wait", async () => {
  const { gpu, outbox } = await open(4);
  for (const _ of range(2)) await outbox.send({ ...sampleOf(1), part: [5] });
  await expect(sumOnGpu(...gpu, { packetsPerReply: 2, replies: 1 })).rejects.toEqual(failure("LIMIT_EXCEEDED"));
  expect(gpu[0].available).toBe(2);
  await expect(sumOnGpu(...gpu, { packetsPerReply: 5, replies: 1 })).rejects.toEqual(failure("INVALID_ARGUMENT"));
  const flags = await open(4, definePacket("Flags", { bits: ["bool", 2] }));
  await expect(sumOnGpu(...flags.gpu, { packetsPerReply: 1, replies: 1 })).rejects.toEqual(failure("INVALID_ARGUMENT"));
});

test.each([
  ["ABORTED", ({ stop }) => stop.abort()],
  ["DISCONNECTED", ({ controller }) => controller.close()],
  ["DISPOSED", ({ server }) => server.close()],
])("a kernel that waits is stopped with %s", async (code, interrupt) => {
  const ends = { ...(await open(4)), stop: new AbortController() };
  const serving = sumOnGpu(...ends.gpu, { packetsPerReply: 1, replies: 2, signal: ends.stop.signal });
  await ends.outbox.send(sampleOf(1));
  await ends.inbox.receive();
  interrupt(ends);
  await expect(serving).rejects.toEqual(failure(code));
});

test("the kernel's binding refuses memory that is no ring, whatever its header says", async () => {
  const { sumPackets } = createRequire(import.meta.url)(emulatedAddonPath).realtime;
  await lendRings(...(await open(4)).gpu, ({ incoming, outgoing }) => {
    const refused = (...args) => expect(() => sumPackets(...args)).toThrow(failure("INVALID_ARGUMENT"));
    for (const wrong of [null, [], new Int32Array(3), new Float64Array(99), incoming.subarray(0, 100)]) {
      refused(wrong, outgoing, 1, 1);
      refused(incoming, wrong, 1, 1);
    }
    for (const count of [0, -1, 1.5, 2 ** 32, "1"]) refused(incoming, outgoing, count, 1);
    for (const word of [1, 2, 3, 4]) {
      const right = incoming[word];
      for (const wrong of [0, -1, 2 ** 30, 1023]) refused(incoming.fill(wrong, word, word + 1), outgoing, 1, 1);
      incoming[word] = right;
    }
  });
});
