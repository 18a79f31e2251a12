import { Command, InvalidArgumentError, Option } from "commander";
import { type MemoryExperimentOptions, type MemoryPoint, runMemoryExperiment } from "../../registry/entries/qec.js";
import { writeWhole } from "../../registry/files.js";
import { collectOption, svgPath, wholeNumber } from "../flags.js";
import { type Invocation, withAction } from "../invocation.js";
import { formatTable } from "../table.js";

interface MemoryFlags
  extends Pick<
    MemoryExperimentOptions,
    "distance" | "noise" | "rounds" | "state" | "detectors" | "maxShots" | "maxErrors"
  > {
  readonly code: string;
  readonly codeOption?: Readonly<Record<string, unknown>>;
  readonly decoder: string;
  readonly results?: string;
  readonly plot?: string;
}

function numberList(text: string): number[] {
  const numbers = text.split(",").map((field) => (field.trim() === "" ? Number.NaN : Number(field)));
  if (numbers.every(Number.isFinite)) return numbers;
  throw new InvalidArgumentError("Expected numbers with commas between them, such as 3,5,7.");
}

function formatPoints(points: readonly MemoryPoint[]): string {
  const rows = points.map(({ distance, noise, rounds, shots, errors, logicalErrorRate, interval }) => [
    ...[distance ?? "?", noise, rounds, shots, errors].map(String),
    logicalErrorRate.toExponential(2),
    interval.map((end) => end.toExponential(2)).join(" to "),
  ]);
  return formatTable([
    ["distance", "noise", "rounds", "shots", "errors", "logical error rate", "95% interval"],
    ...rows,
  ]);
}

async function sweep(invocation: Invocation<MemoryFlags>): Promise<void> {
  const { flags } = invocation;
  const { distance, noise, rounds, state, detectors, maxShots, maxErrors, seed } = flags;
  const settings = { distance, noise, rounds, state, detectors, maxShots, maxErrors, seed, resultsFile: flags.results };
  const plugins = { code: { ...flags.codeOption, name: flags.code }, decoder: invocation.choose(flags.decoder) };
  const points = await invocation.watch("Sweeping", (control) =>
    runMemoryExperiment({ ...plugins, ...settings, ...control, comm: invocation.comm }),
  );
  // Printed first, so that a plot that cannot be written costs no result.
  invocation.print(points, formatPoints);
  if (flags.plot === undefined || !invocation.hasOutput) return;
  const { thresholdPlot } = await import("../../registry/entries/plot.js");
  await writeWhole(flags.plot, thresholdPlot(points));
}

export function qecMemoryCommand(): Command {
  const command = new Command("memory")
    .description("measure a code's logical error rate under circuit noise")
    .requiredOption("--code <name>", "such as surface; see `ketwork plugins codes`")
    .option(
      "--code-option <key=value>",
      "set an option of the code (--option sets the decoder's); repeatable",
      collectOption,
    )
    .option("--distance <list>", "such as 3,5,7", numberList)
    .requiredOption("--noise <list>", "such as 0.003,0.006", numberList)
    .requiredOption("--decoder <name>", "such as matching; see `ketwork plugins decoders`")
    .option("--rounds <n>", "rounds of stabilizer measurement (default: the distance)", wholeNumber(1))
    .addOption(
      new Option("--state <state>", "what the logical qubits start in (default: 0)").choices(["0", "1", "+", "-"]),
    )
    .addOption(
      new Option("--detectors <kind>", "which stabilizers to decode from (default: all)").choices(["all", "x", "z"]),
    )
    .option("--max-shots <n>", "end a point at this many shots (default: 100000)", wholeNumber(1))
    .option("--max-errors <n>", "end a point once it has this many errors (default: 1000)", wholeNumber(1))
    .option("--results <file>", "save the counts here as they grow, and go on from those that it holds")
    .option("--plot <file.svg>", "draw a threshold plot", svgPath);
  return withAction<MemoryFlags>(command, { hasPlugin: true, isShared: true, run: sweep });
}
