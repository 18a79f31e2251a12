import { abortedError, type JobControl, KetworkError, throwIfAborted } from "../extension/index.js";
import { randomSeed } from "../math/random.js";
import type { Channel } from "./channel.js";
import { allGather } from "./collectives.js";
import { type Communicator, channelOf, communicatorOn } from "./communicator.js";
import { fingerprint } from "./fingerprint.js";
import { Region } from "./region.js";
import type { Waits } from "./waiting.js";

export interface JobDescription {
  /** The algorithm, for messages. */
  readonly name: string;
  /** What all ranks must have been given alike, under the names that the user knows. */
  readonly inputs?: Readonly<Record<string, unknown>>;
  /** The user's, if there is one. */
  readonly seed?: number;
}

/** One rank's part in a job that all ranks have agreed on. */
export interface SharedJob {
  /** Of the same ranks, and for this job alone. */
  readonly comm: Communicator;
  /** The user's, or else the one that rank 0 drew. */
  readonly seed: number;
  /** Gives up, so that ranks that wait for this one fail with its message. The job's `comm` is then of no more use. */
  leave(error: unknown): void;
}

/** Raise it when ranks of two releases could no longer work together. */
const PROTOCOL_VERSION = 1;
const MOST_INPUTS = 12;
/** A card holds a drawn seed, and then the fingerprints of the protocol, the name, the given seed and the inputs. */
const CARD_LENGTH = 4 + MOST_INPUTS;

interface Card {
  readonly numbers: Float64Array;
  /** How a rank differs if that number does. */
  readonly differences: readonly string[];
}

function cardOf({ name, inputs = {}, seed }: JobDescription): Card {
  const keys = Object.keys(inputs);
  if (keys.length > MOST_INPUTS) throw new KetworkError("INTERNAL", `${name} has over ${MOST_INPUTS} inputs.`);
  const numbers = new Float64Array(CARD_LENGTH);
  numbers.set([randomSeed(), PROTOCOL_VERSION, fingerprint([name, keys]), seed ?? -1]);
  for (const [index, key] of keys.entries()) numbers[4 + index] = fingerprint(inputs[key]);
  const given = ["seed", ...keys].map((key) => `were not given the same ${key} for ${name}`);
  return { numbers, differences: ["", "run different releases of Ketwork", `did not both call ${name}`, ...given] };
}

interface Meeting {
  readonly channel: Channel;
  /** By rank. */
  readonly cards: Float64Array;
}

function* meet(channel: Channel, card: Card): Waits<Meeting> {
  const cards = new Float64Array(CARD_LENGTH * channel.size);
  yield* allGather(channel, new Region(card.numbers), new Region(cards));
  return { channel: channel.child(), cards };
}

/** Every rank sees all the cards, so all of them throw, and the communicator stays in step. */
function conclude({ channel, cards }: Meeting, { differences }: Card, seed: number | undefined): SharedJob {
  for (let field = 1; field < differences.length; field++) {
    for (let rank = 1; rank < channel.size; rank++) {
      if (cards[rank * CARD_LENGTH + field] === cards[field]) continue;
      throw new KetworkError(
        "RANKS_DIFFER",
        `Ranks 0 and ${rank} ${differences[field]}. Ranks that share a job must run the same program on the same ` +
          'input; give a job of one rank\'s own the comm "self".',
      );
    }
  }
  return { comm: communicatorOn(channel), seed: seed ?? cards[0], leave: (error) => channel.leave(error) };
}

function aloneOn(comm: Communicator, seed: number | undefined): SharedJob {
  channelOf(comm).checkOpen();
  return { comm, seed: seed ?? randomSeed(), leave() {} };
}

/** Throws `RANKS_DIFFER` on every rank unless all describe the same job. */
export function joinJob(comm: Communicator, description: JobDescription): SharedJob {
  if (comm.size === 1) return aloneOn(comm, description.seed);
  const channel = channelOf(comm);
  const card = cardOf(description);
  return conclude(channel.run(meet(channel, card)), card, description.seed);
}

/** An abort takes effect once the ranks have met, because cutting that short would spoil `comm` for later jobs. */
export async function joinJobAsync(
  comm: Communicator,
  description: JobDescription,
  { signal }: JobControl = {},
): Promise<SharedJob> {
  if (comm.size === 1) return aloneOn(comm, description.seed);
  const channel = channelOf(comm);
  const card = cardOf(description);
  const job = conclude(await channel.runAsync(meet(channel, card), {}), card, description.seed);
  return orLeave(job, () => {
    throwIfAborted(signal);
    return job;
  });
}

function orLeave<Result>(job: SharedJob, work: (job: SharedJob) => Result): Result {
  try {
    return work(job);
  } catch (error) {
    job.leave(error);
    throw error;
  }
}

/** Joins a job and does this rank's part of it. If that fails, so do the ranks that wait for this one. */
export function shareJobSync<Result>(
  comm: Communicator,
  description: JobDescription,
  work: (job: SharedJob) => Result,
): Result {
  return orLeave(joinJob(comm, description), work);
}

export async function shareJob<Result>(
  comm: Communicator,
  description: JobDescription,
  control: JobControl,
  work: (job: SharedJob) => Result | Promise<Result>,
): Promise<Result> {
  const job = await joinJobAsync(comm, description, control);
  try {
    const result = await work(job);
    // Work that is aborted may hand back the best that it has, while other ranks go on.
    if (control.signal?.aborted) job.leave(abortedError(control.signal));
    return result;
  } catch (error) {
    job.leave(error);
    throw error;
  }
}

/** One rank's part of the numbers below `count`. Parts follow in order of rank, and differ in length by at most 1. */
export function shareOf(
  count: number,
  { rank, size }: Pick<Communicator, "rank" | "size">,
): { readonly start: number; readonly end: number } {
  const startOf = (index: number): number => index * Math.floor(count / size) + Math.min(index, count % size);
  return { start: startOf(rank), end: startOf(rank + 1) };
}
