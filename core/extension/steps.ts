import { setImmediate as nextTurn } from "node:timers/promises";
import { type Job, type JobControl, throwIfAborted } from "./job.js";

/** One piece of work that may take long, in both its forms. */
export interface Step<Value = unknown> {
  run(): Value;
  runAsync(control: JobControl, job: Job): Promise<Value>;
  /** The share of the whole job that is done before it and after it, where that is known. */
  readonly progress?: readonly [before: number, after: number];
}

/** An algorithm that yields its slow steps, so that it is written once for the plain and the Async form. */
export type Steps<Result> = Generator<Step, Result, unknown>;

/** `yield* perform(step)` is `yield step` with the right type. */
export function* perform<Value>(step: Step<Value>): Steps<Value> {
  return (yield step) as Value;
}

/** Lets the event loop turn. */
export const PAUSE: Step<void> = { run() {}, async runAsync() {} };

/** Reports progress, and lets the event loop turn. */
export function reached(fraction: number): Step<void> {
  return { ...PAUSE, progress: [fraction, fraction] };
}

/** A step's failure is thrown into the algorithm, whose `finally` blocks then release what it holds. */
export function runSteps<Result>(steps: Steps<Result>): Result {
  let next = steps.next();
  while (!next.done) {
    let value: unknown;
    try {
      value = next.value.run();
    } catch (error) {
      next = steps.throw(error);
      continue;
    }
    next = steps.next(value);
  }
  return next.value;
}

async function runStep(step: Step, job: Job): Promise<unknown> {
  await job.checkpoint();
  if (!step.progress) return step.runAsync({ signal: job.signal }, job);
  const [before, after] = step.progress;
  const onProgress = (fraction: number): void => job.onProgress(before + fraction * (after - before));
  const value = await step.runAsync({ signal: job.signal, onProgress }, job);
  job.onProgress(after);
  return value;
}

export async function runStepsAsync<Result>(steps: Steps<Result>, job: Job): Promise<Result> {
  let next = steps.next();
  while (!next.done) {
    next = await runStep(next.value, job).then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    );
  }
  return next.value;
}

/** As `runStepsAsync`, for a plugin that has only the control of its caller's job. */
export function runStepsWithin<Result>(steps: Steps<Result>, control: JobControl): Promise<Result> {
  const { signal, onProgress = () => {} } = control;
  const checkpoint = async (): Promise<void> => {
    await nextTurn();
    throwIfAborted(signal);
  };
  return runStepsAsync(steps, { signal, onProgress, checkpoint });
}
