import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { range } from "../../math/integers.js";
import {
  connect,
  definePacket,
  defineStream,
  type Inbox,
  type Link,
  listen,
  type Outbox,
  type PacketFields,
  type Stream,
  type Transport,
  type TransportChoice,
} from "../../realtime/index.js";
import { assertEqual, assertRefuses } from "../assertions.js";
import { type ConformanceCheck, check, checkOrRefusal } from "../check.js";

export interface TransportConformanceOptions {
  /** How long anything that must happen may take; 5000 unless given. */
  readonly timeoutMs?: number;
  readonly runtime?: Runtime;
}

const schema = z.object({ timeoutMs: z.number().positive().default(5000), runtime: runtimeOption });

/** Long enough for something that must not happen to show. */
const QUIET_MS = 30;
const CAPACITY = 5;

const countFields = { value: ["int", 1] } as const;
const packet = definePacket("Count", countFields);
const up = defineStream({ id: 1, packet, direction: "to-server", capacity: CAPACITY });
const down = defineStream({ id: 1023, packet, direction: "to-controller", capacity: 1 });

type Counts = typeof countFields;
type Ends<Fields extends PacketFields> = { readonly outbox: Outbox<Fields>; readonly inbox: Inbox<Fields> };

/** The two ends of one link, in this thread. */
class Pair {
  constructor(
    readonly controller: Link,
    readonly server: Link,
    readonly wait: { readonly timeoutMs: number },
  ) {}

  declare<Fields extends PacketFields>(stream: Stream<Fields>): Ends<Fields> {
    const { controller, server } = this;
    const [sender, receiver] = stream.direction === "to-server" ? [controller, server] : [server, controller];
    return { outbox: sender.outgoing(stream), inbox: receiver.incoming(stream) };
  }

  async sync(): Promise<void> {
    await Promise.all([this.controller.sync(this.wait), this.server.sync(this.wait)]);
  }

  async open<Fields extends PacketFields>(stream: Stream<Fields>): Promise<Ends<Fields>> {
    const ends = this.declare(stream);
    await this.sync();
    return ends;
  }

  async sendAll({ outbox }: Ends<Counts>, values: readonly number[]): Promise<void> {
    for (const value of values) await outbox.send({ value: [value] }, this.wait);
  }

  async expect({ inbox }: Ends<Counts>, values: readonly number[]): Promise<void> {
    for (const value of values) assertEqual((await inbox.receive(this.wait)).value[0], value, "the next packet");
  }
}

/** `another` makes one more link to the same listener. */
type Body = (pair: Pair, another: () => Promise<Pair>) => Promise<unknown>;

const countFrom = (first: number, length: number): number[] => range(length).map((index) => first + index);

async function carriesEveryWord(pair: Pair): Promise<void> {
  const widest = definePacket("Widest", { words: ["int", 2 ** 14] });
  const { outbox, inbox } = await pair.open(
    defineStream({ id: 7, packet: widest, direction: "to-controller", capacity: 3 }),
  );
  const draft = widest.create();
  const wordAt = (round: number) => (_: number, index: number) => Math.imul(index + round, 0x9e3779b1);
  for (const round of range(3)) {
    draft.words.set(draft.words.map(wordAt(round)));
    await outbox.send(draft, pair.wait);
  }
  for (const round of range(3)) {
    const { words } = await inbox.receive(pair.wait);
    const wrong = words.findIndex((word, index) => word !== wordAt(round)(word, index));
    assertEqual(wrong, -1, `the place of the first wrong word in packet ${round}`);
  }
}

async function keepsOrder(pair: Pair): Promise<void> {
  const streams = [up, down, defineStream({ ...up, id: 2, capacity: 64 })].map((stream) => pair.declare(stream));
  await pair.sync();
  const flows = streams.map((ends, index) => ({ ends, values: countFrom(1000 * index, 300) }));
  await Promise.all(flows.flatMap(({ ends, values }) => [pair.sendAll(ends, values), pair.expect(ends, values)]));
}

async function readsBatches(pair: Pair): Promise<void> {
  const ends = await pair.open(up);
  for (const [batch, count] of [3, CAPACITY, CAPACITY].entries()) {
    const first = 100 * batch;
    await Promise.all([pair.sendAll(ends, countFrom(first, count)), ends.inbox.waitForPackets(count, pair.wait)]);
    const backwards = range(count).map((index) => ends.inbox.get(count - 1 - index).value[0]);
    assertEqual(backwards.reverse(), countFrom(first, count), "the batch");
  }
}

async function pushesBack(pair: Pair): Promise<void> {
  const ends = await pair.open(up);
  await pair.sendAll(ends, range(CAPACITY));
  await assertRefuses(() => ends.outbox.send({ value: [-1] }, { timeoutMs: QUIET_MS }), ["OVERRUN"], "a send too many");
  await Promise.all([pair.sendAll(ends, [CAPACITY]), pause(QUIET_MS).then(() => pair.expect(ends, [0]))]);
  await pair.expect(ends, countFrom(1, CAPACITY));
}

async function keepsStreamsApart(pair: Pair): Promise<void> {
  const [full, free] = [up, defineStream({ ...up, id: 2 })].map((stream) => pair.declare(stream));
  await pair.sync();
  await pair.sendAll(full, range(CAPACITY));
  await Promise.all([pair.sendAll(free, countFrom(100, 20)), pair.expect(free, countFrom(100, 20))]);
  await pair.expect(full, range(CAPACITY));
}

async function losesNothingToTimeouts(pair: Pair): Promise<void> {
  const ends = await pair.open(up);
  await pair.sendAll(ends, [1]);
  await assertRefuses(() => ends.inbox.waitForPackets(2, { timeoutMs: QUIET_MS }), ["TIMEOUT"], "a wait for too many");
  await Promise.all([pair.expect(ends, [1, 2]), pause(QUIET_MS).then(() => pair.sendAll(ends, [2]))]);
}

async function reportsClosing(pair: Pair): Promise<void> {
  const [ends, back] = [up, down].map((stream) => pair.declare(stream));
  await pair.sync();
  await pair.sendAll(back, [0]);
  const stuck = assertRefuses(() => pair.sendAll(back, [1]), ["DISCONNECTED"], "a send that waited for room");
  const last = pair.sendAll(ends, range(CAPACITY)).then(() => pair.controller.close());
  await Promise.all([stuck, last]);
  await pair.expect(ends, range(CAPACITY));
  await assertRefuses(() => ends.inbox.receive(pair.wait), ["DISCONNECTED"], "a wait after the last packet");
  assertEqual((await ends.inbox[Symbol.asyncIterator]().next()).done, true, "whether iteration has ended");
}

async function namesDifferences({ controller, server, wait }: Pair): Promise<void> {
  controller.outgoing(up);
  server.incoming(defineStream({ ...up, capacity: CAPACITY + 1 }));
  await Promise.all([controller, server].map((end) => assertRefuses(() => end.sync(wait), ["STREAMS_DIFFER"], "sync")));
}

async function failsSyncAlone({ controller, server, wait }: Pair): Promise<void> {
  const refused = assertRefuses(() => server.sync(wait), ["DISCONNECTED"], "sync with an end that closes");
  await Promise.all([refused, pause(QUIET_MS).then(() => controller.close())]);
}

async function keepsLinksApart(first: Pair, another: () => Promise<Pair>): Promise<void> {
  const second = await another();
  const [one, two] = [await first.open(up), await second.open(up)];
  await Promise.all([first.sendAll(one, [1]), second.sendAll(two, [2])]);
  await first.expect(one, [1]);
  first.controller.close();
  await second.sendAll(two, [3]);
  await second.expect(two, [2, 3]);
}

async function blocks(pair: Pair): Promise<void> {
  const { inbox, outbox } = await pair.open(down);
  outbox.sendBlocking({ value: [9] }, pair.wait);
  await assertRefuses(() => outbox.sendBlocking({ value: [0] }, { timeoutMs: QUIET_MS }), ["OVERRUN"], "a send");
  inbox.waitForPacketsBlocking(1, pair.wait);
  assertEqual(inbox.get().value[0], 9, "the packet");
  await assertRefuses(() => inbox.waitForPacketsBlocking(1, { timeoutMs: QUIET_MS }), ["TIMEOUT"], "a wait");
}

/** Checks a transport, given as "name" or { name, ...options }, with both ends of its links in this thread. */
export function transportConformance(
  transport: Exclude<TransportChoice, Transport>,
  options?: TransportConformanceOptions,
): ConformanceCheck[] {
  const { timeoutMs, runtime } = checkOptions(schema, options, "transportConformance");
  const run = (body: Body) => async () => {
    const listener = await listen(transport, { runtime });
    const links: Link[] = [];
    const another = async (): Promise<Pair> => {
      const address = {
        ...(typeof transport === "object" && transport),
        ...JSON.parse(JSON.stringify(listener.address)),
      };
      const controller = await connect(address, { timeoutMs, runtime });
      links.push(controller);
      const server = await listener.accept({ timeoutMs });
      links.push(server);
      return new Pair(controller, server, { timeoutMs });
    };
    try {
      await body(await another(), another);
    } finally {
      for (const closable of [...links, listener]) closable.close();
    }
  };
  return [
    check("copies and carries every word of the largest packets", run(carriesEveryWord)),
    check("keeps each stream complete and in order, both ways at once", run(keepsOrder)),
    check("reads batches in any order, across the end of the buffer", run(readsBatches)),
    check("takes just its capacity, and more as soon as there is room", run(pushesBack)),
    check("lets one stream flow while another is full", run(keepsStreamsApart)),
    check("loses nothing when a wait times out", run(losesNothingToTimeouts)),
    check("delivers what was sent before a close, and then reports it", run(reportsClosing)),
    check("tells both ends when their streams differ", run(namesDifferences)),
    check("fails a sync whose other end closes", run(failsSyncAlone)),
    check("keeps the links of two controllers apart", run(keepsLinksApart)),
    checkOrRefusal("blocks, with timeouts", run(blocks)),
  ];
}
