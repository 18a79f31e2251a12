import { abortedError } from "../../extension/index.js";

/** The end of each QPU's queue, by its name. The owner is a runtime, or a backend that the user made. */
const queueEnds = new WeakMap<object, Map<string, Promise<unknown>>>();

function waitFor(turn: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  if (!signal) return turn;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortedError(signal));
    signal.addEventListener("abort", abort, { once: true });
    turn.then(resolve).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Runs `work` after the jobs that were queued on this QPU before it. An abort leaves the queue at once. */
export function enqueue<Result>(
  owner: object,
  qpu: string,
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  const ends = queueEnds.get(owner) ?? new Map<string, Promise<unknown>>();
  queueEnds.set(owner, ends);
  const turn = ends.get(qpu) ?? Promise.resolve();
  const result = waitFor(turn, signal).then(work);
  // It settles with no value, so that the queue keeps no result alive.
  const end = Promise.allSettled([turn, result]).then(() => {});
  ends.set(qpu, end);
  return result;
}
