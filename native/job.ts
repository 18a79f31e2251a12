import { abortedError, type JobControl, throwIfAborted } from "../core/extension/index.js";

/** What an addon's `...Async` functions return. */
export interface NativeJob<Result> {
  readonly promise: Promise<Result>;
  cancel(): void;
  /** From 0 to 1. */
  progress(): number;
}

/** Each task of an addon has a plain form, and an `Async` form with the same arguments. */
export type WithAsync<Tasks> = Tasks & {
  [Name in keyof Tasks & string as `${Name}Async`]: Tasks[Name] extends (...args: infer Arguments) => infer Result
    ? (...args: Arguments) => NativeJob<Result>
    : never;
};

const PROGRESS_INTERVAL_MS = 50;

/** Settles only when the native work has stopped, so that nothing it used is still busy. */
export async function awaitNativeJob<Result>(start: () => NativeJob<Result>, control: JobControl): Promise<Result> {
  const { signal, onProgress } = control;
  throwIfAborted(signal);
  const job = start();
  const cancel = () => job.cancel();
  signal?.addEventListener("abort", cancel);
  const timer = onProgress && setInterval(() => onProgress(job.progress()), PROGRESS_INTERVAL_MS);
  try {
    return await job.promise;
  } catch (error) {
    throw signal?.aborted ? abortedError(signal) : error;
  } finally {
    clearInterval(timer);
    signal?.removeEventListener("abort", cancel);
  }
}
