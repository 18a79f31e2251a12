import { setImmediate as nextTurn } from "node:timers/promises";
import { z } from "zod";
import { KetworkError } from "./errors.js";
import { functionSchema } from "./options.js";
import { getDefaultRuntime, internals, Runtime } from "./runtime.js";

/** How the caller of an asynchronous job stops it and watches it. */
export interface JobControl {
  readonly signal?: AbortSignal;
  /** Called with the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

export interface JobOptions extends JobControl {
  readonly runtime?: Runtime;
}

/** For the schema of every algorithm. */
export const runtimeOption = z.instanceof(Runtime, { error: "expected a Runtime of this copy of ketwork" }).optional();

/** To spread into the schema of every function that returns a promise. */
export const jobOptions = {
  runtime: runtimeOption,
  signal: z.custom<AbortSignal>((value) => value instanceof AbortSignal, "expected an AbortSignal").optional(),
  onProgress: functionSchema<(fraction: number) => void>().optional(),
};

/** What the work sees. It is a `JobControl`, so it can be handed on to a plugin. */
export interface Job extends JobControl {
  /** Tells the caller and the runtime's listeners. Never throws, so native code may call it. */
  readonly onProgress: (fraction: number) => void;
  /** Await it between steps: it throws once the job is aborted, and now and then lets the event loop turn. */
  checkpoint(): Promise<void>;
}

const LONGEST_TURN_MS = 10;
let jobsStarted = 0;

export function abortedError(signal: AbortSignal): KetworkError {
  return new KetworkError("ABORTED", "The job was aborted.", { cause: signal.reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortedError(signal);
}

class RunningJob implements Job {
  readonly signal?: AbortSignal;
  readonly #name: string;
  readonly #options: JobOptions;
  readonly #id = ++jobsStarted;
  #reported = -1;
  #lastTurn = performance.now();
  /** What a progress listener threw, kept until it can fail the job. */
  #failure?: { readonly thrown: unknown };

  constructor(name: string, options: JobOptions) {
    this.signal = options.signal;
    this.#name = name;
    this.#options = options;
  }

  readonly onProgress = (share: number): void => {
    const fraction = Math.min(Math.max(share, 0), 1);
    if (!(fraction > this.#reported) || this.#failure) return;
    this.#reported = fraction;
    const { onProgress, runtime = getDefaultRuntime() } = this.#options;
    try {
      onProgress?.(fraction);
      internals.events(runtime)?.emit("progress", { job: this.#name, jobId: this.#id, fraction });
    } catch (thrown) {
      this.#failure = { thrown };
    }
  };

  async checkpoint(): Promise<void> {
    if (performance.now() - this.#lastTurn > LONGEST_TURN_MS) {
      await nextTurn();
      this.#lastTurn = performance.now();
    }
    throwIfAborted(this.signal);
    this.throwIfFailed();
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.thrown;
  }

  /** Drops reports that arrive after the promise has settled. */
  close(): void {
    this.#reported = 1;
  }
}

/**
 * Runs the body of a function that returns a promise. Progress only rises, and ends at 1 on success. After an abort
 * the promise rejects with ABORTED, but only once `work` has stopped, so that nothing it used is still busy.
 */
export async function runJob<Result>(
  name: string,
  options: JobOptions,
  work: (job: Job) => Result | Promise<Result>,
): Promise<Result> {
  const { signal } = options;
  throwIfAborted(signal);
  const job = new RunningJob(name, options);
  try {
    const result = await work(job);
    throwIfAborted(signal);
    job.onProgress(1);
    job.throwIfFailed();
    return result;
  } catch (error) {
    const isAlreadyAborted = error instanceof KetworkError && error.code === "ABORTED";
    throw signal?.aborted && !isAlreadyAborted ? abortedError(signal) : error;
  } finally {
    job.close();
  }
}
