import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { KetworkError } from "ketwork";
import { expect } from "vitest";
import { Random } from "../../../core/math/random.js";
import { nativeDomain } from "../../../native/addon.js";

const watchdogPath = fileURLToPath(new URL("watchdog.js", import.meta.url));

/** What native code believes the machine has, so that a damaged size is refused and not paid for. */
const MEMORY_CEILING = 2 ** 27;
/** An input that raises the peak by this much has got past the checks of size. */
const MOST_GROWTH = 2 ** 30;
const MOST_FAULTS_SHOWN = 10;

const peakBytes = () => process.resourceUsage().maxRSS * 1024;

export const pick = (random, choices) => choices[random.integer(choices.length)];

/** One seeded run of a fuzzer. KETWORK_FUZZ_SEED gives another, and KETWORK_FUZZ_SCALE multiplies its length. */
export class Campaign {
  readonly random = new Random(Number(process.env.KETWORK_FUZZ_SEED ?? 1));
  readonly #path = join(tmpdir(), `ketwork-fuzz-${randomUUID()}`);
  readonly #file = openSync(this.#path, "w");
  readonly #watchdog = spawn(process.execPath, [watchdogPath, this.#path], { stdio: ["pipe", "ignore", "inherit"] });
  /** The first input for each kind of fault. */
  readonly #faults = new Map();
  readonly #outcomes = new Set();
  #attempts = 0;

  /** Calls `round(campaign, index)` that many times, and fails unless all inputs gave a result or a KetworkError. */
  static async run(rounds, round) {
    const campaign = new Campaign();
    const machine = nativeDomain("machine");
    machine.setMemoryCeiling(MEMORY_CEILING);
    try {
      const length = rounds * Number(process.env.KETWORK_FUZZ_SCALE ?? 1);
      for (let index = 0; index < length; index++) await round(campaign, index);
    } finally {
      machine.setMemoryCeiling(Number.MAX_SAFE_INTEGER);
      campaign.#close();
    }
    const faults = [...campaign.#faults.values()].slice(0, MOST_FAULTS_SHOWN);
    if (faults.length > 0) throw new Error(faults.join("\n\n"));
    expect([...campaign.#outcomes].sort(), "some inputs must pass, and some must not").toEqual(["refusal", "result"]);
  }

  /** Says whether `action` gave a result. `input` describes it in a report. */
  async attempt(input, action) {
    writeSync(this.#file, `attempt ${++this.#attempts}: ${input}\0`, 0);
    const peak = peakBytes();
    let outcome = "result";
    try {
      await action();
    } catch (error) {
      outcome = "refusal";
      if (!(error instanceof KetworkError) || error.code === "INTERNAL") this.#blame(input, error?.stack ?? `${error}`);
    }
    if (peakBytes() - peak > MOST_GROWTH) this.#blame(input, "It took over 1 GiB without asking whether that fits.");
    this.#outcomes.add(outcome);
    return outcome === "result";
  }

  #blame(input, account) {
    const summary = account.split("\n").slice(0, 4).join("\n");
    const kind = summary.replace(/\d+/g, "");
    if (!this.#faults.has(kind)) this.#faults.set(kind, `${input}\n${summary}`);
  }

  #close() {
    closeSync(this.#file);
    rmSync(this.#path);
    this.#watchdog.stdin.end();
  }
}
