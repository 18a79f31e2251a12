import { setTimeout } from "node:timers/promises";
import { Command } from "commander";
import { getCommunicator } from "ketwork/comm";
import { expect, onTestFinished, test, vi } from "vitest";
import { Invocation, withAction } from "../../cli/invocation.js";
import { ProgressBar } from "../../cli/progress-bar.js";

test("a subcommand gets the common flags; an option's value is JSON, or else a string", async () => {
  const run = vi.fn();
  const parent = new Command("qec").addCommand(withAction(new Command("decode"), { hasPlugin: true, run }));
  const options = ["a=1e-3", "b=true", "c=min-sum", "d=[1,2]", "e=x=y"].flatMap((option) => ["--option", option]);
  await parent.parseAsync(["decode", "--seed", "0", ...options], { from: "user" });
  const [invocation] = run.mock.calls[0];
  expect(invocation.flags.seed).toBe(0);
  expect(invocation.choose("bp")).toEqual({ name: "bp", a: 0.001, b: true, c: "min-sum", d: [1, 2], e: "x=y" });
});

test("Ctrl-C aborts the job that is watched, and then gives the signal back", async () => {
  const listeners = process.listenerCount("SIGINT");
  const job = new Invocation([], {}, getCommunicator()).watch("waiting", ({ signal }) =>
    setTimeout(60_000, null, { signal }),
  );
  process.emit("SIGINT");
  await expect(job).rejects.toMatchObject({ name: "AbortError" });
  expect(process.listenerCount("SIGINT")).toBe(listeners);
});

test.each([
  [true, [`\r\u001b[Kjob [${"#".repeat(15)}${"-".repeat(15)}] 50%`, "\r\u001b[K"]],
  [false, []],
])("the progress bar waits, and draws only on a terminal (%s)", (isTTY, expected) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const written = [];
  const bar = new ProgressBar("job", { isTTY, write: (text) => written.push(text) });
  bar.update(0.1);
  vi.advanceTimersByTime(200);
  bar.update(0.5);
  bar.update(0.6);
  bar.erase();
  expect(written).toEqual(expected);
});
