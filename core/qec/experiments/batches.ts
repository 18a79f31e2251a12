import { type Communicator, shareOf } from "../../comm/index.js";
import type { JobOptions } from "../../extension/job.js";
import { deriveSeed } from "../../math/random.js";
import type { Decoder } from "../decoder.js";
import { createSampler } from "../sampling/sampler.js";
import type { StimCircuit } from "../stim/stim-circuit.js";
import type { Tally } from "./results-file.js";

const FIRST_BATCH = 512;
const LARGEST_BATCH = 2 ** 16;
const LARGEST_BATCH_BITS = 2 ** 26;

interface Limits {
  readonly maxShots: number;
  readonly maxErrors: number;
}

/** One point of a sweep, ready to be sampled. */
export interface Point {
  readonly circuit: StimCircuit;
  readonly decoder: Decoder;
  readonly tally: Tally;
  readonly comm: Communicator;
}

interface Batch {
  readonly number: number;
  readonly shots: number;
  /** The shots before it in its round. */
  readonly offset: number;
}

export function shareDone({ shots, errors }: Tally, { maxShots, maxErrors }: Limits): number {
  return Math.min(Math.max(shots / maxShots, errors / maxErrors), 1);
}

/**
 * Batches double, and their sizes depend on no clock and on no number of ranks, so a seed always gives the same counts.
 * A round has at most one for each rank, and at most doubles the shots, which bounds the work past `maxErrors`.
 */
function nextRound({ decoder, tally, comm }: Point, { maxShots }: Limits): Batch[] {
  const largest = Math.min(LARGEST_BATCH, Math.ceil(LARGEST_BATCH_BITS / decoder.syndromeSize));
  const round: Batch[] = [];
  let offset = 0;
  do {
    const number = tally.batches + round.length;
    const shots = Math.min(FIRST_BATCH * 2 ** number, largest, maxShots - tally.shots - offset);
    round.push({ number, shots, offset });
    offset += shots;
  } while (round.length < comm.size && offset < tally.shots && tally.shots + offset < maxShots);
  return round;
}

/** Counts the errors among shots `start` to `end` of a batch. A batch can only be drawn whole. */
async function countErrors(
  { circuit, decoder, tally }: Point,
  batch: Batch,
  [start, end]: readonly [number, number],
  { signal, runtime }: JobOptions,
): Promise<number> {
  const sampler = createSampler(circuit, { seed: deriveSeed(tally.seed, batch.number), runtime });
  const drawn = await sampler.sampleAsync(batch.shots, { signal }).finally(() => sampler.dispose());
  const predictions = await decoder.predictObservablesAsync(drawn.detections.slice(start, end), { signal, runtime });
  return predictions.countDifferences(drawn.observables.slice(start, end));
}

/** Adds the next round of batches to the tally. The ranks decode equal parts of its shots. */
export async function runBatches(point: Point, sweep: Limits & JobOptions): Promise<void> {
  const { tally, comm } = point;
  const began = performance.now();
  const round = nextRound(point, sweep);
  const own = shareOf(
    round.reduce((sum, { shots }) => sum + shots, 0),
    comm,
  );
  const errors = new Float64Array(round.length);
  for (const [index, batch] of round.entries()) {
    const part = [Math.max(own.start - batch.offset, 0), Math.min(own.end - batch.offset, batch.shots)] as const;
    if (part[0] < part[1]) errors[index] = await countErrors(point, batch, part, sweep);
  }
  await comm.allReduceAsync(errors, { signal: sweep.signal });
  tally.seconds += await comm.broadcastValueAsync((performance.now() - began) / 1000, { signal: sweep.signal });
  for (const [index, { shots }] of round.entries()) {
    if (shareDone(tally, sweep) === 1) return;
    tally.errors += errors[index];
    tally.shots += shots;
    tally.batches++;
  }
}
