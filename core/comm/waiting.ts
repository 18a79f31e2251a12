import { setImmediate as nextTurn, setTimeout as sleepAsync } from "node:timers/promises";

/** Work that yields whenever it has to wait for another rank, saying for how many milliseconds it would rest. */
export type Waits<Result = void> = Generator<number, Result, void>;

/** Yielded between pieces that needed no waiting. */
export const NO_REST = -1;
/** Yielded while an answer is expected at any moment. */
const SPIN = 0;

const LONGEST_REST_MS = 2;
/** A rest is this share of the time already waited, which bounds what it can add. */
const REST_SHARE = 1 / 16;
/** Timers cannot be set for less. */
const SHORTEST_TIMER_MS = 1;
/** Rests that hold the event loop are never longer. */
const LONGEST_BLOCKING_REST_MS = 0.25;

let sleeper: Int32Array | undefined;

/** MPI's own waits spin for ever, which starves the very rank that is awaited when there are more ranks than cores. */
export function restAfter(waitedMs: number, spinMs: number): number {
  return waitedMs < spinMs ? SPIN : Math.min(waitedMs * REST_SHARE, LONGEST_REST_MS);
}

export function sleep(milliseconds: number): void {
  sleeper ??= new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  Atomics.wait(sleeper, 0, 0, milliseconds);
}

export function rest(milliseconds: number): void {
  if (milliseconds > 0) sleep(milliseconds);
}

export async function restAsync(milliseconds: number): Promise<void> {
  if (milliseconds > LONGEST_BLOCKING_REST_MS) return sleepAsync(Math.max(milliseconds, SHORTEST_TIMER_MS));
  rest(milliseconds);
  return nextTurn();
}
