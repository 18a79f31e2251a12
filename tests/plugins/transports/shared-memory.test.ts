import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { lendRings, listen } from "ketwork/realtime";
import { expect, onTestFinished, test, vi } from "vitest";
import { RingReceiver, RingSender } from "../../../plugins/transports/ring.js";
import { Segment } from "../../../plugins/transports/segment.js";
import { range } from "../../support/decoding.js";
import { failure } from "../../support/failure.js";
import { expectFlatMemory } from "../../support/flat-memory.js";
import { closing, down, linkPair, openStream, up } from "../../support/links.js";

const layout = { id: 1, isOutgoing: true, words: 1, capacity: 3 };
const nobody = { hasLeft: () => false, nudge() {}, checkPulse() {} };

function newSegment() {
  const segment = closing(Segment.create([layout]));
  onTestFinished(() => segment.removeName());
  return segment;
}

test.each([2 ** 31 - 5, 2 ** 32 - 5])("a ring's counts pass %i", (start) => {
  const [memory] = newSegment().rings;
  memory[5] = memory[32] = start;
  // The stamps that the lap before would have left.
  for (const back of range(4)) memory[64 + 16 * ((start - back - 1) & 3)] = start - back;
  const [sender, receiver] = [RingSender, RingReceiver].map((End) => new End(memory, layout, nobody));
  for (const end of [sender, receiver]) end.resume();
  const word = new Int32Array(1);
  for (const lap of range(5)) {
    expect(receiver.has(1)).toBe(false);
    expect(range(4).map((n) => sender.trySend(word.fill(10 * lap + n)))).toEqual([true, true, true, false]);
    expect(range(3).map((n) => receiver.has(n + 1) && (receiver.read(n, word) ?? word[0] - 10 * lap))).toEqual(
      range(3),
    );
    receiver.release(3);
  }
});

test("a segment is private, is refused unless it is what was declared, and shows whether its owner lives", () => {
  const own = newSegment();
  expect(statSync(own.path).mode & 0o777).toBe(0o600);
  expect(() => Segment.attach(own.path, [{ ...layout, capacity: 4 }])).toThrow(failure("PROTOCOL_ERROR", /rings/));
  expect(() => Segment.attach(`${own.path}.other`, [layout])).toThrow(failure("PROTOCOL_ERROR", /wrong name/));
  const other = closing(Segment.attach(own.path, [layout]));
  own.memory[1] = 2;
  expect(() => Segment.attach(own.path, [layout])).toThrow(failure("PROTOCOL_ERROR", /version 2/));
  expect(other.isOwnerAlive()).toBe(true);
  own.close();
  expect([other.isOwnerAlive(), other.memory[1], own.memory[1]]).toEqual([false, 2, 0]);
});

test("an open link leaves no file", async () => {
  const create = vi.spyOn(Segment, "create");
  await openStream("shared-memory");
  expect(create.mock.results.map(({ value }) => existsSync(value.path))).toEqual([false, false]);
  create.mockRestore();
});

test("a meeting place that others can enter is refused", async () => {
  const root = mkdtempSync(join(tmpdir(), "links-"));
  const folder = join(root, `ketwork-${process.geteuid()}`);
  mkdirSync(folder);
  chmodSync(folder, 0o755);
  vi.stubEnv("TMPDIR", root);
  onTestFinished(() => vi.unstubAllEnvs() && rmSync(root, { recursive: true }));
  await expect(listen("shared-memory")).rejects.toEqual(failure("FILE_ERROR", /this user's alone/));
  await expect(listen({ name: "shared-memory", channel: "../up" })).rejects.toEqual(failure("INVALID_OPTION"));
});

test("only rings are lent, and their streams are busy meanwhile", async () => {
  for (const transport of ["shared-memory", "tcp"]) {
    const { controller, server, sync } = await linkPair(transport);
    const [inbox, outbox] = [
      server.incoming(up),
      server.outgoing(down),
      controller.outgoing(up),
      controller.incoming(down),
    ];
    await sync();
    const loan = lendRings(inbox, outbox, ({ incoming, outgoing }) => {
      expect(() => outbox.trySend({ value: [1] })).toThrow(failure("BUSY", /loan/));
      return [incoming[0], outgoing[0]];
    });
    if (transport === "tcp") await expect(loan).rejects.toEqual(failure("UNSUPPORTED", /shared-memory/));
    else expect(await loan).toEqual([1, 2]);
    expect(outbox.trySend({ value: [1] })).toBe(true);
  }
});

test("10,000 segments leave memory flat", () =>
  expectFlatMemory(() => {
    const segment = Segment.create([layout]);
    segment.removeName();
    segment.rings[0][64] = 1;
    return { dispose: () => segment.close() };
  }));
