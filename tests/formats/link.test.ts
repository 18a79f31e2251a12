import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseDem } from "ketwork/qec";
import { definePacket, serveDecoder } from "ketwork/realtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { FrameReader, frameKinds, HEADER_BYTES } from "../../plugins/transports/frames.js";
import { RingReceiver, RingSender } from "../../plugins/transports/ring.js";
import { Segment } from "../../plugins/transports/segment.js";
import { closing } from "../support/links.js";

// Both samples were written from docs/transports.md by another program, not by Ketwork.
const read = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url));

// The sample's challenge is the bytes 0 to 31.
vi.mock("node:crypto", async (original) => {
  const crypto = await original();
  const randomBytes = (size) => (size === 32 ? Buffer.from([...Array(32).keys()]) : crypto.randomBytes(size));
  return { ...crypto, randomBytes };
});

test("a decoding server says just what it said in version 1 of the frames, the handshake and its packets", async () => {
  const model = parseDem("error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D2 L1");
  const transport = { name: "tcp", secret: "sixteen letters!" };
  const server = closing(await serveDecoder(model, { decoder: "matching", transport, connections: 1 }));
  const socket = connect(server.address.port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  const heard = [];
  const reader = new FrameReader((kind, _, bytes, start, end) => {
    if (kind !== frameKinds.pulse) heard.push(bytes.toString("hex", start - HEADER_BYTES, end));
  });
  socket.on("data", (bytes) => reader.push(bytes));
  for (const line of read("link-frames-v1.txt").toString().trim().split("\n")) {
    const [speaker, hex] = line.trim().split(" ");
    if (speaker === "controller") socket.write(Buffer.from(hex, "hex"));
    else expect(await vi.waitUntil(() => heard.shift(), { timeout: 10_000, interval: 5 })).toBe(hex);
  }
  await server.closed;
  expect(server.tally).toEqual({ connections: 1, shots: 1, rounds: 1, failures: 0 });
});

test("a segment of version 1 gives its waiting packets, and is what the same traffic writes", () => {
  const packet = definePacket("Sample", { whole: ["int", 1], flags: ["bool", 3], part: ["fixed", 1] });
  const valuesOf = (n) => ({ whole: [-n], flags: [n & 1, (n >> 1) & 1, n >> 2], part: [n / 4] });
  const layout = { id: 7, isOutgoing: false, words: 3, capacity: 3 };
  const nobody = { hasLeft: () => false, nudge() {}, checkPulse() {} };
  const words = new Int32Array(3);
  const path = join(tmpdir(), `ketwork-${randomUUID().replaceAll("-", "")}.ring`);
  writeFileSync(path, read("link-segment-v1.bin"));
  const [kept, fresh] = [Segment.attach(path, [layout]), Segment.create([layout])].map(closing);
  for (const segment of [kept, fresh]) segment.removeName();

  const receiver = new RingReceiver(kept.rings[0], layout, nobody);
  receiver.resume();
  expect([receiver.has(2), receiver.has(3)]).toEqual([true, false]);
  receiver.read(1, words);
  expect(Object.values(packet.decode(words, packet.create())).map((field) => [...field])).toEqual(
    Object.values(valuesOf(4)),
  );

  const [sender, reader] = [RingSender, RingReceiver].map((End) => new End(fresh.rings[0], layout, nobody));
  for (let n = 0; n < 5; n++) {
    if (n === 3) reader.release(3);
    packet.encode(valuesOf(n), words);
    sender.trySend(words);
  }
  expect(fresh.memory).toEqual(kept.memory);
});
