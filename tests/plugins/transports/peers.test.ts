import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as pause } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { listen } from "ketwork/realtime";
import { describe, expect, onTestFinished, test } from "vitest";
import { range } from "../../support/decoding.js";
import { failure } from "../../support/failure.js";
import { closing, down, up } from "../../support/links.js";

const script = new URL("peer.js", import.meta.url);
/** The promise is that a death shows within a second, so no wait for one is given longer. */
const SECOND = { timeoutMs: 1000 };

async function linkTo(kind, transport, blocks) {
  const listener = closing(await listen(transport));
  const order = { address: listener.address, blocks };
  const options = { execArgv: [], workerData: order, stdio: "ignore" };
  const peer = kind === "thread" ? new Worker(script, options) : fork(script, [JSON.stringify(order)], options);
  const kill = () => (kind === "thread" ? peer.terminate() : peer.kill("SIGKILL"));
  onTestFinished(kill);
  peer.on("error", () => {});
  const link = closing(await listener.accept({ timeoutMs: 60_000 }));
  const [inbox, outbox] = [link.incoming(up), link.outgoing(down)];
  await link.sync();
  const ask = async (value) => outbox.send({ value: [value] }).then(async () => (await inbox.receive()).value[0]);
  return { peer, kill, inbox, outbox, ask };
}

describe.each([
  ["thread", "shared-memory", true],
  ["process", "shared-memory", true],
  ["process", "shared-memory", false],
  ["process", "tcp", false],
])("with a %s over %s (blocking: %s)", (kind, transport, blocks) => {
  test("packets go both ways, sleepers wake, and a death is an error after the last packet", async () => {
    const { inbox, outbox, ask, kill } = await linkTo(kind, transport, blocks);
    const sending = (async () => {
      for (const value of range(2000)) await outbox.send({ value: [value] });
    })();
    const answers = [];
    while (answers.length < 2000) answers.push((await inbox.receive()).value[0] - 1);
    await sending;
    expect(answers).toEqual(range(2000));
    await pause(20);
    expect(await ask(-20)).toBe(-19);

    await outbox.send({ value: [7] });
    while (inbox.available === 0) await pause(1);
    await kill();
    expect((await inbox.receive()).value[0]).toBe(8);
    await expect(inbox.receive(SECOND)).rejects.toEqual(failure("DISCONNECTED", /gone without closing/));
    await expect(inbox[Symbol.asyncIterator]().next()).rejects.toEqual(failure("DISCONNECTED"));
    await expect(outbox.send({ value: [1] })).rejects.toEqual(failure("DISCONNECTED"));
  });
});

describe("a thread that blocks, and so never turns its event loop", () => {
  test.each(["thread", "process"])("wakes for a %s's answer, and sees it die", async (kind) => {
    const { inbox, outbox, kill } = await linkTo(kind, "shared-memory", true);
    outbox.sendBlocking({ value: [-30] });
    inbox.waitForPacketsBlocking();
    expect(inbox.get().value[0]).toBe(-29);
    await kill();
    expect(() => inbox.waitForPacketsBlocking(1, SECOND)).toThrow(failure("DISCONNECTED", /gone without closing/));
  });

  test("sees a death when it only sends", async () => {
    const { outbox, kill } = await linkTo("process", "shared-memory", true);
    kill();
    const sendOn = () => range(20).map((value) => outbox.sendBlocking({ value: [value] }, SECOND));
    expect(sendOn).toThrow(failure("DISCONNECTED"));
  });

  test("tells a close from a death, and the peer's process then ends", async () => {
    const { inbox, outbox, peer } = await linkTo("process", "shared-memory", true);
    outbox.sendBlocking({ value: [-1] });
    expect(() => inbox.waitForPacketsBlocking()).toThrow(failure("DISCONNECTED", /has closed the link/));
    expect(await once(peer, "exit")).toEqual([0, null]);
  });
});

test("over tcp a silent peer is dead after silenceMs, and on loopback by default it is only busy", async () => {
  const [strict, patient] = await Promise.all(
    [800, undefined].map((silenceMs) => linkTo("process", { name: "tcp", silenceMs }, false)),
  );
  const late = patient.ask(-1200);
  await expect(strict.ask(-60_000)).rejects.toEqual(failure("DISCONNECTED", /silent for 800 ms/));
  expect(await late).toBe(-1199);
});

test("the channel of a server that was killed can be used again", async () => {
  const address = { name: "shared-memory", channel: `killed-${process.pid}` };
  const source = `await (await import("ketwork/realtime")).listen(${JSON.stringify(address)}); process.send(1);`;
  const server = fork("--eval", [source], { execArgv: ["--input-type=module"] });
  await once(server, "message");
  server.kill("SIGKILL");
  await once(server, "exit");
  expect(closing(await listen(address)).address).toEqual(address);
});
