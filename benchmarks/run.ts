// Times Ketwork beside its peers. See docs/performance.md.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import { measureInNode, measureInPython } from "./frame/processes.js";
import type { Measurement, Row } from "./frame/row.js";
import { loadSuite, suiteNames } from "./frame/suites.js";

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number of at least 1.");
  return Number(text);
}

const command = new Command("npm run bench --")
  .addArgument(new Argument("[suites...]", "by default, all").choices(suiteNames()))
  .option("--only <pattern>", "only the rows whose names match", "")
  .option("--runs <count>", "measurements of each side", positiveInteger, 3)
  .option("--threads <count>", "for both sides", positiveInteger, availableParallelism())
  .option("--no-peers", "time Ketwork alone, which needs no Python")
  .parse();
const flags = command.opts<{ only: string; runs: number; threads: number; peers: boolean }>();

function medianOf(row: Row, measurements: readonly Measurement[]): number {
  const scores = measurements.map(({ seconds, value }) => row.score?.of(value) ?? seconds).sort((a, b) => a - b);
  return (scores[(scores.length - 1) >> 1] + scores[scores.length >> 1]) / 2;
}

/** The sides take turns, so that a noisy machine slows all of them. */
function race(suite: string, row: Row, job: unknown): void {
  const threads = row.threads ?? flags.threads;
  const peers = flags.peers ? row.peers : [];
  const ours: Measurement[] = [];
  const theirs = peers.map((): Measurement[] => []);
  for (let run = 0; run < flags.runs; run++) {
    ours.push(measureInNode([suite, row.name], job, threads));
    for (const [index, peer] of peers.entries()) {
      const names = [suite, row.name, peer.label];
      theirs[index].push("module" in peer ? measureInPython(peer, job, threads) : measureInNode(names, job, threads));
    }
  }

  const show = (score: number): string => `${score.toPrecision(3)} ${row.score?.unit ?? "s"}`;
  const own = medianOf(row, ours);
  const start = `| ${row.name} | ${threads} | ${show(own)} |`;
  if (peers.length === 0) console.log(`${start} | | |`);
  for (const [index, peer] of peers.entries()) {
    const verdicts = theirs[index].map(({ value }, run) => row.agree(ours[run].value, value));
    const difference = verdicts.find((verdict) => verdict !== true);
    if (difference) process.exitCode = 1;
    const other = medianOf(row, theirs[index]);
    const ratio = difference ? `ANSWERS DIFFER: ${difference}` : `${Number((other / own).toPrecision(3))} x`;
    console.log(`${start} ${peer.label} | ${show(other)} | ${ratio} |`);
  }
}

console.log(`${cpus()[0].model}, Node ${process.versions.node}, medians of ${flags.runs} runs\n`);
console.log("| job | threads | Ketwork | peer | peer's figure | ratio |\n|---|---|---|---|---|---|");
for (const suite of command.args.length > 0 ? command.args : suiteNames()) {
  for (const row of (await loadSuite(suite)).filter(({ name }) => new RegExp(flags.only).test(name))) {
    const folder = mkdtempSync(join(tmpdir(), "ketwork-bench-"));
    try {
      race(suite, row, await row.prepare(folder));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
