import { getEventListeners } from "node:events";
import { connect, definePacket, defineStream, listen } from "ketwork/realtime";
import { describe, expect, test } from "vitest";
import { assignIds, requireAgreement, writeDeclaration } from "../../../core/realtime/link/handshake.js";
import { range } from "../../support/decoding.js";
import { failure } from "../../support/failure.js";
import { fuzzParser } from "../../support/fuzz/parser.js";
import { closing, count, down, linkPair, openStream, TRANSPORTS, up } from "../../support/links.js";

describe("sync", () => {
  const withFields = (fields) => defineStream({ ...up, packet: definePacket("Count", fields) });
  const pair = withFields({ a: ["int", 1], b: ["int", 1] });

  test.each([
    [[up], [up, down], "For stream 2, it is declared only there."],
    [[up], [], "For stream 1, it is declared only here."],
    [[up], [{ ...up, direction: "to-controller" }], "the direction is to-server here and to-controller there"],
    [[up], [{ ...up, capacity: 5 }], "the capacity is 4 here and 5 there"],
    [[up], [{ ...up, packet: definePacket("Other", count.fields) }], 'the packet is "Count" here and "Other" there'],
    [[up], [withFields({ value: ["fixed", 1] })], '"value" of the packet "Count" is int[1] here and fixed[1] there'],
    [[up], [withFields({ value: ["int", 1], more: ["bool", 2] })], "is absent here and bool[2] there"],
    [[pair], [withFields({ b: ["int", 1], a: ["int", 1] })], "the order of the fields"],
  ])("names a difference (%#)", (here, there, message) => {
    expect(() => requireAgreement(here, writeDeclaration(there))).toThrow(message);
  });

  test("takes streams in any order, and numbers named ones alike at both ends", () => {
    const [a, b] = ["a", "b"].map((name) => defineStream({ ...up, id: undefined, name }));
    const top = defineStream({ ...up, id: 1023 });
    requireAgreement([a, top, b], writeDeclaration([b, a, top]));
    expect([assignIds([a, top, b]), assignIds([b, a, top])]).toEqual([
      [1022, 1023, 1021],
      [1021, 1022, 1023],
    ]);
  });

  test("survives damaged declarations", () =>
    fuzzParser((text) => requireAgreement([up, down], text), [writeDeclaration([up, down])], { rounds: 1000 }));

  test("comes once, after the declarations and before any packet", async () => {
    const { controller, server, sync } = await linkPair();
    const outbox = controller.outgoing(up);
    server.incoming(up);
    expect(() => controller.incoming(up)).toThrow(failure("INVALID_ARGUMENT", /controller declares it with outgoing/));
    expect(() => controller.incoming({ ...down, id: 1 })).toThrow(failure("DUPLICATE_NAME"));
    const huge = { ...down, packet: definePacket("Huge", { a: ["int", 1000] }), capacity: 10_000 };
    expect(() => controller.incoming(huge)).toThrow(failure("LIMIT_EXCEEDED"));
    await expect(outbox.send({ value: [1] })).rejects.toEqual(failure("INVALID_ARGUMENT", /Await link.sync/));
    await sync();
    expect(() => controller.incoming(down)).toThrow(failure("INVALID_ARGUMENT", /sync was called/));
    await expect(controller.sync()).rejects.toEqual(failure("INVALID_ARGUMENT"));
  });

  test.each(TRANSPORTS)("times out over %s, which the other end learns", async (transport) => {
    const { controller, server } = await linkPair(transport);
    await expect(controller.sync({ timeoutMs: 10 })).rejects.toEqual(failure("TIMEOUT"));
    await expect(server.sync()).rejects.toEqual(failure("DISCONNECTED"));
  });
});

describe.each(TRANSPORTS)("over %s", (transport) => {
  test("sends that nobody awaits keep their order and their contents", async () => {
    const { inbox, outbox, controller } = await openStream(transport);
    const draft = count.create();
    const sends = range(500).map((value) => outbox.send({ value: draft.value.fill(value) }));
    expect(outbox.trySend(draft)).toBe(false);
    Promise.all(sends).then(() => controller.close());
    const values = [];
    for await (const { value } of inbox) values.push(value[0]);
    expect(values).toEqual(range(500));
  });

  test("a send that is aborted or overruns is not sent, and those behind it are", async () => {
    const { inbox, outbox } = await openStream(transport);
    for (const value of range(4)) expect(outbox.trySend({ value: [value] })).toBe(true);
    const stop = new AbortController();
    const aborted = outbox.send({ value: [-1] }, { signal: stop.signal });
    const late = outbox.send({ value: [-2] }, { timeoutMs: 0 });
    const patient = outbox.send({ value: [4] });
    stop.abort();
    await expect(aborted).rejects.toEqual(failure("ABORTED"));
    await expect(late).rejects.toEqual(failure("OVERRUN", /stream 1: its buffer of 4 stayed full/));
    for (const value of range(5)) expect((await inbox.receive()).value[0]).toBe(value);
    await patient;
    expect([inbox.available, getEventListeners(stop.signal, "abort")]).toEqual([0, []]);
  });

  test("a wait reports progress, takes a batch, and has the stream to itself", async () => {
    const { inbox, outbox } = await openStream(transport);
    const shares = [];
    const onProgress = (share) => shares.push(share) === 1 && outbox.trySend({ value: [11] });
    const waiting = inbox.waitForPackets(2, { onProgress });
    await expect(inbox.receive()).rejects.toEqual(failure("BUSY"));
    await outbox.send({ value: [10] });
    await waiting;
    expect([shares, inbox.get(1).value[0], inbox.get(0).value[0]]).toEqual([[0.5, 1], 11, 10]);
    expect(() => inbox.get(2)).toThrow(failure("INVALID_ARGUMENT", /has 2 packets/));
    await expect(inbox.waitForPackets(5)).rejects.toEqual(failure("INVALID_ARGUMENT", /capacity, 4/));
    await expect(inbox.receive({ timeout: 5 })).rejects.toEqual(failure("INVALID_OPTION", /timeoutMs/));
    await expect(inbox.receive({ timeoutMs: 5 })).rejects.toEqual(failure("TIMEOUT", /0 of 1 packets/));
  });

  test("closing rejects this end's waits and sends, and ends its iteration", async () => {
    const { controller, server, sync } = await linkPair(transport);
    const second = { ...down, id: 3 };
    const [outbox, inbox, iterated] = [controller.outgoing(up), controller.incoming(down), controller.incoming(second)];
    server.incoming(up);
    const [reply] = [down, second].map((stream) => server.outgoing(stream));
    await sync();
    while (outbox.trySend({ value: [0] }));
    const pending = [outbox.send({ value: [1] }), inbox.receive(), iterated[Symbol.asyncIterator]().next()];
    controller.close();
    expect(await Promise.allSettled(pending)).toEqual([
      { status: "rejected", reason: failure("DISPOSED") },
      { status: "rejected", reason: failure("DISPOSED") },
      { status: "fulfilled", value: { done: true, value: undefined } },
    ]);
    expect(() => inbox.get()).toThrow(failure("DISPOSED"));
    const sendForEver = async () => {
      for (;;) await reply.send({ value: [0] });
    };
    await expect(sendForEver()).rejects.toEqual(failure("DISCONNECTED", /the other end has closed/));
  });

  test("a loop that never has to wait still lets timers run", async () => {
    const { inbox, outbox } = await openStream(transport);
    let hasFired = false;
    setTimeout(() => {
      hasFired = true;
    }, 1);
    for (let turn = 0; turn < 1e6 && !hasFired; turn++) await outbox.send({ value: [1] }).then(() => inbox.receive());
    expect(hasFired).toBe(true);
  });

  test("a listener times out, refuses a taken address, and ends its iteration when closed", async () => {
    const listener = closing(await listen(transport));
    await expect(listener.accept({ timeoutMs: 5 })).rejects.toEqual(failure("TIMEOUT"));
    await expect(listen(listener.address)).rejects.toEqual(failure("UNAVAILABLE", /Choose another/));
    closing(await connect(listener.address));
    const sides = [];
    for await (const link of listener) {
      sides.push([closing(link).side, link.transport]);
      listener.close();
    }
    expect(sides).toEqual([["server", transport]]);
    await expect(listener.accept()).rejects.toEqual(failure("DISPOSED"));
    await expect(connect(transport)).rejects.toEqual(failure("INVALID_OPTION", /that the server listens on/));
  });
});

test("connect waits for a server that starts later, until its timeout or its signal", async () => {
  const address = { name: "shared-memory", channel: `late-${process.pid}` };
  await expect(connect(address, { timeoutMs: 50 })).rejects.toEqual(failure("TIMEOUT", /No connection in 50 ms/));
  await expect(connect(address, { signal: AbortSignal.timeout(5) })).rejects.toEqual(failure("ABORTED"));
  const early = connect(address);
  await new Promise((resolve) => setTimeout(resolve, 40));
  closing(await listen(address));
  expect(closing(await early).side).toBe("controller");
});

test("blocking calls over tcp say what to use", async () => {
  const { inbox, outbox } = await openStream("tcp");
  expect(() => inbox.waitForPacketsBlocking()).toThrow(failure("UNSUPPORTED", /Await waitForPackets/));
  expect(() => outbox.sendBlocking({ value: [1] })).toThrow(failure("UNSUPPORTED", /Await send/));
});
