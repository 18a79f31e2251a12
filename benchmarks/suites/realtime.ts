import { fork } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Worker } from "node:worker_threads";
import { listen } from "ketwork/realtime";
import { type LocalPeer, type Row, timed } from "../frame/row.js";
import { FRAME_BYTES, packet, pings, pongs, type Role } from "../realtime/streams.js";

/** In microseconds. */
interface Latency {
  readonly median: number;
  readonly p99: number;
}

type Measure = (trips: number) => Promise<Latency>;

const FLOOD = 10_000_000;
const MOST_GROWTH = 16 * 2 ** 20;

function startOtherEnd(role: Role, address: object, count: number): void {
  fork(new URL("../realtime/other-end.ts", import.meta.url), [role, JSON.stringify(address), String(count)]);
}

async function linkTo(role: Role, transport: string, count: number) {
  const listener = await listen(transport);
  startOtherEnd(role, listener.address, count);
  const link = await listener.accept({ timeoutMs: 30_000 });
  listener.close();
  const ends = { link, outbox: link.outgoing(pings), inbox: link.incoming(pongs) };
  await link.sync();
  return ends;
}

/** The gaps between readings of the clock, in order of size. The first fifth is warm-up. */
function sortedGaps(times: Float64Array): Float64Array {
  const first = Math.floor(times.length / 5);
  return times
    .slice(first + 1)
    .map((time, index) => 1000 * (time - times[first + index]))
    .sort();
}

/** `times` has the end of each trip. Reading the clock would flatter a ratio, so its cost is taken off both sides. */
function latencyOf(times: Float64Array): Latency {
  const idle = new Float64Array(200_000);
  for (let index = 0; index < idle.length; index++) idle[index] = performance.now();
  const [gaps, clock] = [sortedGaps(times), sortedGaps(idle)];
  const at = (share: number): number => gaps[Math.floor(share * gaps.length)] - clock[clock.length >> 1];
  return { median: at(0.5), p99: at(0.99) };
}

function requireNumber(got: number, expected: number): void {
  if (got !== expected) throw new Error(`Packet ${got} came in place of ${expected}.`);
}

function roundTrips(transport: string, blocks: boolean): Measure {
  return async (trips) => {
    const { link, inbox, outbox } = await linkTo(blocks ? "echo-blocking" : "echo", transport, trips);
    const [draft, reply, times] = [packet.create(), packet.create(), new Float64Array(trips)];
    for (let trip = 0; trip < trips; trip++) {
      draft.number[0] = trip;
      if (blocks) outbox.sendBlocking(draft);
      else await outbox.send(draft);
      if (blocks) inbox.waitForPacketsBlocking();
      else await inbox.waitForPackets();
      requireNumber(inbox.get(0, reply).number[0], trip);
      times[trip] = performance.now();
    }
    link.close();
    return latencyOf(times);
  };
}

const SPIN_ECHO = `
  const { words, trips } = require("node:worker_threads").workerData;
  for (let trip = 1; trip <= trips; trip++) {
    while (Atomics.load(words, 0) !== trip);
    Atomics.store(words, 1, trip);
  }`;

/** Two threads, two neighbouring words, and no data. */
const bareSpin: Measure = async (trips) => {
  const [words, times] = [new Int32Array(new SharedArrayBuffer(8)), new Float64Array(trips)];
  await once(new Worker(SPIN_ECHO, { eval: true, execArgv: [], workerData: { words, trips } }), "online");
  for (let trip = 1; trip <= trips; trip++) {
    Atomics.store(words, 0, trip);
    while (Atomics.load(words, 1) !== trip);
    times[trip - 1] = performance.now();
  }
  return latencyOf(times);
};

/** Two processes that write from their sockets' `data` events, with no promise and no parsing. */
const bareEcho: Measure = async (trips) => {
  const server = createServer({ noDelay: true }).listen(0, "127.0.0.1");
  await once(server, "listening");
  startOtherEnd("bare-echo", server.address() as AddressInfo, trips);
  const socket: Socket = (await once(server, "connection"))[0];
  const [message, times] = [Buffer.alloc(FRAME_BYTES), new Float64Array(trips)];
  let trip = 0;
  socket.on("data", () => {
    times[trip++] = performance.now();
    if (trip < trips) socket.write(message);
    else socket.end();
  });
  socket.write(message);
  await once(socket, "close");
  server.close();
  return latencyOf(times);
};

function latencyRows(
  name: string,
  trips: number,
  ours: Measure,
  label: string,
  theirs: Measure,
): Row<object, Latency>[] {
  const peer: LocalPeer<object, Latency> = { label, measure: () => timed(() => theirs(trips)) };
  return (["median", "p99"] as const).map((statistic) => ({
    name: `${name}, ${statistic}`,
    threads: 2,
    prepare: () => ({}),
    measure: () => timed(() => ours(trips)),
    peers: [peer],
    // Each of our replies is checked as it comes, and the bare ones carry nothing to compare.
    agree: () => true,
    score: { unit: "µs", of: (latency) => latency[statistic] },
  }));
}

/** It fails on a packet that is missing, extra or out of order, or if memory grows after the first million. */
function floodRow(transport: string, blocks: boolean): Row<object, void> {
  const measure = async () => {
    const { link, inbox } = await linkTo(blocks ? "flood-blocking" : "flood", transport, FLOOD);
    const reply = packet.create();
    const memory: number[] = [];
    const measurement = await timed(async () => {
      for (let number = 0; number < FLOOD; number++) {
        if (blocks) inbox.waitForPacketsBlocking();
        else await inbox.waitForPackets();
        requireNumber(inbox.get(0, reply).number[0], number);
        if ((number + 1) % 1_000_000 === 0) memory.push(process.memoryUsage.rss());
      }
    });
    for await (const extra of inbox) throw new Error(`Packet ${extra.number[0]} came after the last.`);
    link.close();
    const growth = Math.max(...memory) - memory[0];
    if (growth > MOST_GROWTH) throw new Error(`Memory grew by ${growth} bytes: ${memory.join(", ")}.`);
    return measurement;
  };
  const name = `ten million packets, ${transport}${blocks ? ", blocking" : ""}`;
  return { name, threads: 2, prepare: () => ({}), measure, peers: [], agree: () => true };
}

export default [
  ...latencyRows(
    "round trip, shared-memory, blocking",
    1_000_000,
    roundTrips("shared-memory", true),
    "bare spin",
    bareSpin,
  ),
  ...latencyRows(
    "round trip, shared-memory, promises",
    50_000,
    roundTrips("shared-memory", false),
    "bare echo",
    bareEcho,
  ),
  ...latencyRows("round trip, tcp", 50_000, roundTrips("tcp", false), "bare echo", bareEcho),
  floodRow("shared-memory", true),
  floodRow("shared-memory", false),
  floodRow("tcp", false),
];
