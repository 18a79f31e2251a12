import { Runtime } from "ketwork";
import { expect, test, vi } from "vitest";
import { runJob } from "../../../core/extension/index.js";
import { failure } from "../../support/failure.js";

test("progress rises to 1, for the caller and for the runtime", async () => {
  const runtime = new Runtime();
  const [fractions, events] = [[], []];
  runtime.events.on("progress", (event) => events.push(event));
  const result = await runJob("count", { runtime, onProgress: (fraction) => fractions.push(fraction) }, (job) => {
    for (const fraction of [0, 0.5, 0.25, Number.NaN, 0.5, 0.75]) job.onProgress(fraction);
    return 42;
  });
  expect(result).toBe(42);
  expect(fractions).toEqual([0, 0.5, 0.75, 1]);
  expect(events).toEqual(fractions.map((fraction) => ({ job: "count", jobId: events[0].jobId, fraction })));
});

test("a job that is aborted beforehand never starts", async () => {
  const work = vi.fn();
  const promise = runJob("f", { signal: AbortSignal.abort("enough") }, work);
  await expect(promise).rejects.toMatchObject({ code: "ABORTED", cause: "enough" });
  expect(work).not.toHaveBeenCalled();
});

test("checkpoints let a timer abort a busy loop", async () => {
  const promise = runJob("f", { signal: AbortSignal.timeout(1) }, async (job) => {
    for (;;) await job.checkpoint();
  });
  await expect(promise).rejects.toEqual(failure("ABORTED"));
});

test.each([
  ["ignores the signal", () => 1],
  ["throws its reason", (signal) => signal.throwIfAborted()],
])("work that %s still ends as ABORTED", async (_, finish) => {
  const controller = new AbortController();
  const promise = runJob("f", { signal: controller.signal }, ({ signal }) => {
    controller.abort();
    return finish(signal);
  });
  await expect(promise).rejects.toEqual(failure("ABORTED"));
});

test("a listener that throws fails the job, and not the code that reported", async () => {
  const wentOn = vi.fn();
  const promise = runJob("f", { onProgress: () => JSON.parse("{") }, (job) => {
    job.onProgress(0.5);
    wentOn();
  });
  await expect(promise).rejects.toThrow(SyntaxError);
  expect(wentOn).toHaveBeenCalled();
});

test("nothing is reported once a job has failed", async () => {
  const onProgress = vi.fn();
  const job = await runJob("f", { onProgress }, (running) => Promise.reject(running)).catch((thrown) => thrown);
  job.onProgress(0.5);
  expect(onProgress).not.toHaveBeenCalled();
});
