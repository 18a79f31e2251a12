import { z } from "zod";
import { abortedError, checkOptions, type JobControl, jobOptions, throwIfAborted } from "../../extension/index.js";

export interface BlockOptions {
  /** Milliseconds. Without it, the wait has no limit. */
  readonly timeoutMs?: number;
}

export interface WaitOptions extends BlockOptions, JobControl {}

export type Outcome = "ready" | "ended" | "timeout";

/** The longest that Node's timers count. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export const timeoutOption = z.number().min(0).max(MAX_TIMEOUT_MS);
export const waitOptions = {
  timeoutMs: timeoutOption.optional(),
  signal: jobOptions.signal,
  onProgress: jobOptions.onProgress,
};

const waitSchema = z.object(waitOptions);
const blockSchema = z.object({ timeoutMs: waitOptions.timeoutMs });
const NO_OPTIONS: WaitOptions = Object.freeze({});

/** Also throws if the signal is aborted. A call with no options, as in a hot loop, pays nothing. */
export function checkWait(options: WaitOptions | undefined, owner: string): WaitOptions {
  if (options === undefined) return NO_OPTIONS;
  const checked = checkOptions(waitSchema, options, owner);
  throwIfAborted(checked.signal);
  return checked;
}

export function checkTimeout(options: BlockOptions | undefined, owner: string): number {
  return (options === undefined ? undefined : checkOptions(blockSchema, options, owner).timeoutMs) ?? Infinity;
}

/** A promise that its owner settles, unless the timeout or the signal comes first. */
export class Wait {
  readonly promise: Promise<Outcome>;
  #resolve!: (outcome: Outcome) => void;
  #reject!: (error: unknown) => void;
  readonly #onOver: () => void;
  readonly #timer?: NodeJS.Timeout;
  readonly #stopListening?: () => void;

  /** `onOver` runs as soon as the wait is over, before anything hears of it. */
  constructor({ timeoutMs, signal }: WaitOptions, onOver: () => void) {
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.#onOver = onOver;
    if (timeoutMs !== undefined) this.#timer = setTimeout(() => this.settle("timeout"), timeoutMs);
    if (signal) {
      const abort = (): void => this.fail(abortedError(signal));
      signal.addEventListener("abort", abort);
      this.#stopListening = () => signal.removeEventListener("abort", abort);
    }
  }

  settle(outcome: Outcome): void {
    this.#finish();
    this.#resolve(outcome);
  }

  fail(error: unknown): void {
    this.#finish();
    this.#reject(error);
  }

  #finish(): void {
    clearTimeout(this.#timer);
    this.#stopListening?.();
    this.#onOver();
  }
}

/** The promises that wait for one object to change. */
export class Watchers {
  readonly #looks = new Set<() => void>();

  add(look: () => void): void {
    this.#looks.add(look);
  }

  delete(look: () => void): void {
    this.#looks.delete(look);
  }

  /** Lets each look again, and returns whether any still waits. */
  notify(): boolean {
    for (const look of this.#looks) look();
    return this.#looks.size > 0;
  }

  /** Waits until `outcomeNow` has an answer. It is asked at once, and at each `notify`. */
  until(outcomeNow: () => Outcome | undefined, options: WaitOptions): Promise<Outcome> {
    const look = (): void => {
      try {
        const outcome = outcomeNow();
        if (outcome) wait.settle(outcome);
      } catch (error) {
        wait.fail(error);
      }
    };
    const wait = new Wait(options, () => this.delete(look));
    this.add(look);
    look();
    return wait.promise;
  }
}

/** Gives up on `work` at the timeout, with `timeoutError`, or when the signal is aborted. */
export async function within<Result>(
  work: Promise<Result>,
  options: WaitOptions,
  timeoutError: () => Error,
): Promise<Result> {
  const wait = new Wait(options, () => {});
  work.then(
    () => wait.settle("ready"),
    (error) => wait.fail(error),
  );
  if ((await wait.promise) === "timeout") throw timeoutError();
  return work;
}
