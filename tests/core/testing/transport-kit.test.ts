import { Runtime } from "ketwork";
import { definePlugin, z } from "ketwork/plugin";
import { Transport, transports } from "ketwork/realtime";
import { transportConformance } from "ketwork/testing";
import { describe, expect, test } from "vitest";

describe.each([
  ...transports.getRegistered(),
  { name: "shared-memory", spinMs: 0 },
  { name: "tcp", host: "localhost", secret: "sixteen letters!" },
])("%j", (transport) => {
  for (const { name, run } of transportConformance(transport)) test(name, run);
});

/** TCP, with each of its senders or receivers changed by `spoil`. */
class Spoilt extends Transport {
  constructor(options, spoil) {
    super();
    this.inner = transports.get("tcp", options);
    this.wrap = (connection) => ({
      exchange: (text) => connection.exchange(text),
      close: () => connection.close(),
      async open(buffers, events) {
        const ports = await connection.open(buffers, spoil.events?.(events) ?? events);
        return ports.map((port, index) => Object.assign(port, spoil.port?.(port, buffers[index])));
      },
    });
  }

  async listen(onConnection) {
    const { address, close } = await this.inner.listen((connection) => onConnection(this.wrap(connection)));
    return { address: { ...address, name: "spoilt" }, close };
  }

  async connect(signal) {
    return this.wrap(await this.inner.connect(signal));
  }
}

async function failures(spoil, timeoutMs = 300) {
  using runtime = new Runtime();
  const create = (options) => new Spoilt(options, spoil);
  const provision = transports.provide("spoilt", { summary: "A test.", options: z.looseObject({}), create });
  runtime.use(definePlugin({ name: "acme", apiVersion: 1, provides: [provision] }));
  const checks = transportConformance("spoilt", { runtime, timeoutMs });
  const outcomes = await Promise.allSettled(checks.map(({ run }) => run()));
  return checks.filter((_, index) => outcomes[index].status === "rejected").map(({ name }) => name);
}

test("a transport with only the required methods passes", async () => expect(await failures({}, 20_000)).toEqual([]));

const inherited = (port, method) => Object.getPrototypeOf(port)[method].bind(port);

test.each([
  [
    "drops when full",
    { port: (port) => ({ trySend: (words) => inherited(port, "trySend")(words) || true }) },
    /capacity/,
  ],
  ["ignores the index", { port: (port) => ({ read: (_, words) => inherited(port, "read")(0, words) }) }, /batches/],
  [
    "loses a bit",
    { port: (port) => ({ trySend: (w) => inherited(port, "trySend")(w.map((n) => n & 0x7fffffff)) }) },
    /every word/,
  ],
  ["hides a close", { events: (events) => ({ changed: () => events.changed(), ended() {} }) }, /close/],
])("one that %s fails", async (_, spoil, check) => {
  expect(await failures(spoil)).toContainEqual(expect.stringMatching(check));
});
