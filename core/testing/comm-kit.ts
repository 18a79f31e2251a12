import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { type CommChoice, type Communicator, resolveComm } from "../comm/index.js";
import { checkOptions, KetworkError, type Runtime, runtimeOption } from "../extension/index.js";
import { Random } from "../math/index.js";
import { range } from "../math/integers.js";
import { assertEqual, assertRefuses } from "./assertions.js";
import { type ConformanceCheck, check, checkOrRefusal } from "./check.js";

export interface CommConformanceOptions {
  /** The length of the longest message; 9 MiB by default, which is over two pieces. */
  readonly largeBytes?: number;
  /** How long a check may wait for a message that never comes; 30,000 by default. */
  readonly timeoutMs?: number;
  readonly runtime?: Runtime;
}

const schema = z.object({
  largeBytes: z
    .int()
    .min(1)
    .max(2 ** 32 - 1)
    .default(9 * 2 ** 20 + 5),
  timeoutMs: z.number().positive().max(1e9).default(30_000),
  runtime: runtimeOption,
});

interface Trial {
  readonly comm: Communicator;
  readonly signal: AbortSignal;
  readonly largeBytes: number;
}

/** Bytes that differ with `seed`, and that repeat with a period which no piece is likely to share. */
function pattern(length: number, seed: number): Uint8Array {
  const random = new Random(seed);
  const bytes = new Uint8Array(length);
  const period = Math.min(length, 4099);
  for (let index = 0; index < period; index++) bytes[index] = random.uint32();
  for (let filled = period; filled < length; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return bytes;
}

function assertPattern(bytes: Uint8Array, seed: number, what: string): void {
  const isIntact = Buffer.compare(bytes, pattern(bytes.length, seed)) === 0;
  assertEqual(isIntact ? "intact" : "changed", "intact", `the ${bytes.length} bytes of ${what}`);
}

const trials: Record<string, (trial: Trial) => Promise<void>> = {
  async "ranks are numbered from 0, and agree on their number"({ comm, signal }) {
    const places = await comm.allGatherValuesAsync([comm.rank, comm.size], { signal });
    const expected = range(comm.size).map((rank) => [rank, comm.size]);
    assertEqual(places, expected, "each process's rank and size");
  },

  async "every pair exchanges messages of many lengths, an empty one included"({ comm, signal }) {
    const { rank, size } = comm;
    for (const round of range(size)) {
      const peer = (round - rank + size) % size;
      for (const length of [0, 1, 7, 4097, 70_001]) {
        const received = new Uint8Array(length);
        await comm.exchangeAsync(peer, pattern(length, rank * size + peer), received, { signal });
        assertPattern(received, peer * size + rank, `the message from rank ${peer}`);
      }
    }
  },

  async "messages keep their order, and wait for a receiver that is late"({ comm, signal }) {
    const numbers = range(50);
    if (comm.size === 1 || comm.rank > 1) return;
    if (comm.rank === 0) {
      for (const number of numbers) await comm.sendAsync(Int32Array.of(number), 1, { signal });
      return;
    }
    await sleep(30);
    const received = new Int32Array(numbers.length);
    for (const place of numbers) await comm.receiveAsync(received.subarray(place, place + 1), 0, { signal });
    assertEqual([...received], numbers, "the order of the messages");
  },

  async "a broadcast comes from any root"({ comm, signal }) {
    for (const root of range(comm.size)) {
      const data = pattern(100, comm.rank);
      await comm.broadcastAsync(data, { root, signal });
      assertPattern(data, root, `the broadcast from rank ${root}`);
    }
  },

  async "reductions and gathers take in every rank"({ comm, signal }) {
    const { rank, size } = comm;
    const sums = Float64Array.of(1, rank);
    await comm.allReduceAsync(sums, { signal });
    assertEqual([...sums], [size, (size * (size - 1)) / 2], "the sums of 1 and of the ranks");
    const gathered = new Int32Array(size);
    await comm.allGatherAsync(Int32Array.of(rank), gathered, { signal });
    assertEqual([...gathered], range(size), "the gathered ranks");
  },

  async "large data arrives whole"({ comm, signal, largeBytes }) {
    const peer = Math.min(comm.rank ^ 1, comm.size - 1);
    const data = pattern(largeBytes, comm.rank);
    await comm.exchangeAsync(peer, data, data, { signal });
    assertPattern(data, peer, `the exchange with rank ${peer}`);
  },

  async "two communicators of the same ranks do not mix their messages"({ comm, signal }) {
    const twins = [await comm.splitAsync(0, { signal }), await comm.splitAsync(0, { signal })];
    const sums = [Float64Array.of(1), Float64Array.of(1000)];
    const order = comm.rank % 2 === 0 ? [0, 1] : [1, 0];
    await Promise.all(order.map((twin) => twins[twin].allReduceAsync(sums[twin], { signal })));
    assertEqual([sums[0][0], sums[1][0]], [comm.size, 1000 * comm.size], "the two sums");
  },

  async "a message of the wrong length is an error"({ comm, signal }) {
    if (comm.size === 1) return;
    for (const length of [3, 5]) {
      const pair = await comm.splitAsync(comm.rank < 2 ? 0 : 1, { signal });
      if (comm.rank === 0) await pair.sendAsync(new Uint8Array(length), 1, { signal });
      if (comm.rank !== 1) continue;
      const receive = () => pair.receiveAsync(new Uint8Array(4), 0, { signal });
      await assertRefuses(receive, ["RANKS_DIFFER"], `${length} bytes in place of 4`);
    }
  },
};

/** They come last, because nothing can stop a plain call that waits for a lost message. */
async function plainForms({ comm }: Trial): Promise<void> {
  const sum = Float64Array.of(comm.rank + 1);
  comm.allReduce(sum);
  assertEqual(sum[0], (comm.size * (comm.size + 1)) / 2, "the sum of the ranks, counted from 1");
  assertEqual(comm.broadcastValue(comm.rank, { root: comm.size - 1 }), comm.size - 1, "the last rank's value");
}

/** Checks a comm plugin. Every rank must run all the checks, in order, and 3 or more ranks make the best test. */
export function commConformance(choice: CommChoice, options?: CommConformanceOptions): ConformanceCheck[] {
  const { largeBytes, timeoutMs, runtime } = checkOptions(schema, options, "commConformance");
  const attempt = (trial: (trial: Trial) => Promise<void>) => async (): Promise<void> => {
    const signal = AbortSignal.timeout(Math.ceil(timeoutMs));
    try {
      const comm = resolveComm(choice, runtime);
      await trial({ comm, signal, largeBytes });
      await comm.barrierAsync({ signal });
    } catch (cause) {
      if (!signal.aborted) throw cause;
      throw new KetworkError("COMM_FAILED", `Expected a message, but none came in ${timeoutMs} ms.`, { cause });
    }
  };
  return [
    ...Object.entries(trials).map(([name, trial]) => check(name, attempt(trial))),
    checkOrRefusal("works while the event loop stands still", attempt(plainForms)),
  ];
}
