import { once } from "node:events";
import { connect as connectSocket, createServer } from "node:net";
import { connect, listen, transports } from "ketwork/realtime";
import { describe, expect, onTestFinished, test } from "vitest";
import { Random } from "../../../core/math/index.js";
import { writeDeclaration } from "../../../core/realtime/link/handshake.js";
import { FrameReader, frameKinds } from "../../../plugins/transports/frames.js";
import { dial, exchangeText, meetWhenReady } from "../../../plugins/transports/sockets.js";
import { range } from "../../support/decoding.js";
import { failure } from "../../support/failure.js";
import { fuzzParser } from "../../support/fuzz/parser.js";
import { closing, down, openStream, up } from "../../support/links.js";

function frame(kind, stream, payload, { version = 1, length = payload.length } = {}) {
  const header = Buffer.from([75, 87, version, kind, ...new Uint8Array(Uint32Array.of(stream, length).buffer)]);
  return Buffer.concat([header, Buffer.from(payload)]);
}

function readAll(pieces) {
  const frames = [];
  const reader = new FrameReader((kind, stream, bytes, start, end) => {
    frames.push(frame(kind, stream, bytes.subarray(start, end)));
  });
  for (const piece of pieces) reader.push(Buffer.from(piece));
  return frames;
}

describe("frames", () => {
  const frames = [0, 1, 4, 12, 100, 0].map((length, index) => frame(7, index, range(length)));
  const bytes = Buffer.concat(frames);

  test.each([1, 2, 5, 11, 12, 13, 50, 1000])("are the same in pieces of %i bytes", (size) => {
    const pieces = range(Math.ceil(bytes.length / size)).map((n) => bytes.subarray(n * size, (n + 1) * size));
    expect(readAll(pieces)).toEqual(frames);
  });

  test.each([
    [Buffer.from("GET / HTTP/1.1\r\n"), /no frame/],
    [frame(7, 1, [], { version: 2 }), /version 2, where this end knows 1/],
    [frame(7, 1, [], { length: 2 ** 20 + 1 }), /1048577 bytes/],
  ])("are refused by their headers (%#)", (wrong, message) => {
    expect(() => readAll([wrong])).toThrow(failure("PROTOCOL_ERROR", message));
  });

  test("survive damage", () =>
    fuzzParser((damaged) => readAll([damaged.slice(0, 30), damaged.slice(30)]), [new Uint8Array(bytes)]));
});

describe("secrets", () => {
  // Making the transport opens nothing, so no address here is ever reached.
  test.each(["0.0.0.0", "::", "192.0.2.1", "example.invalid", "127.0.0.1.example.invalid"])(
    "are needed for %s",
    (host) => {
      expect(() => transports.get("tcp", { host })).toThrow(failure("INVALID_OPTION", /not a loopback address/));
      expect(() => transports.get("tcp", { host, secret: "short" })).toThrow(failure("INVALID_OPTION", /at least 16/));
      expect(transports.get("tcp", { host, secret: "sixteen letters!" })).toHaveProperty("connect");
    },
  );

  test("must match, and are not part of the address", async () => {
    const secret = "sixteen letters!";
    const listener = closing(await listen({ name: "tcp", secret }));
    expect(listener.address).toEqual({ name: "tcp", host: "127.0.0.1", port: expect.any(Number) });
    for (const wrong of [undefined, "sixteen letters?"]) {
      await expect(connect({ ...listener.address, secret: wrong })).rejects.toEqual(failure("DISCONNECTED", /secrets/));
    }
    await expect(listener.accept({ timeoutMs: 10 })).rejects.toEqual(failure("TIMEOUT"));
    closing(await connect({ ...listener.address, secret }));
    expect(closing(await listener.accept()).side).toBe("server");
  });

  test("must be known to the server too", async () => {
    const impostor = createServer((socket) => {
      socket.on("error", () => {}).once("data", () => socket.end(frame(frameKinds.welcome, 0, range(32))));
      socket.write(frame(frameKinds.challenge, 0, range(32)));
    });
    await once(closing(impostor).listen(0, "127.0.0.1"), "listening");
    const address = { name: "tcp", port: impostor.address().port, secret: "sixteen letters!" };
    await expect(connect(address)).rejects.toEqual(failure("DISCONNECTED", /does not know the secret/));
  });
});

describe("garbage", () => {
  test("from strangers is never accepted, and disturbs no link", async () => {
    const { listener, inbox, outbox } = await openStream("tcp");
    const random = new Random(1);
    const noise = range(20).map((n) => Buffer.from(range(12 + 500 * n).map(() => 256 * random.uniform())));
    const framed = [frame(7, 1, range(4)), frame(2, 0, range(65)), frame(2, 0, []), frame(99, 0, []), frame(5, 0, [1])];
    const open = () => connectSocket(listener.address.port, "127.0.0.1").on("error", () => {});
    const idle = open();
    onTestFinished(() => void idle.destroy());
    for (const [value, bytes] of [...noise, ...framed].entries()) {
      const socket = open().resume();
      socket.write(bytes);
      await new Promise((resolve) => socket.on("close", resolve));
      await outbox.send({ value: [value] });
      expect((await inbox.receive()).value[0]).toBe(value);
    }
    await expect(listener.accept({ timeoutMs: 10 })).rejects.toEqual(failure("TIMEOUT"));
  });

  const { packet, credit } = frameKinds;
  test.each([
    [[[packet, 9, [1]]], /does not belong on stream 9/],
    [[[packet, 2, [1]]], /does not belong on stream 2/],
    [[[packet, 1, [1, 2]]], /wrong size/],
    [[[credit, 2, [1]]], /wrong credit/],
    [range(5).map(() => [packet, 1, [1]]), /more packets than stream 1 has room for/],
  ])("after sync ends that link with its cause (%#)", async (frames, message) => {
    const listener = closing(await listen("tcp"));
    const rogue = closing(await dial(listener.address, "the test's port", "", new AbortController().signal));
    const link = closing(await listener.accept());
    const idle = { ...up, id: 3 };
    const [inbox] = [link.incoming(idle), link.incoming(up), link.outgoing(down)];
    await Promise.all([
      link.sync(),
      exchangeText(rogue, writeDeclaration([up, down, idle])).then(() => meetWhenReady(rogue)),
    ]);
    for (const [kind, stream, words] of frames) rogue.add(kind, stream, Int32Array.from(words));
    rogue.flush();
    await expect(inbox.receive()).rejects.toEqual(failure("PROTOCOL_ERROR", message));
  });
});
