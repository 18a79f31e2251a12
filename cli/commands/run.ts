import { basename } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import {
  type Circuit,
  type JobControl,
  KetworkError,
  observeAsync,
  parseOperator,
  parseQasm,
  sampleAsync,
} from "../../registry/entries/index.js";
import { readBytes, writeWhole } from "../../registry/files.js";
import { svgPath, wholeNumber } from "../flags.js";
import { type Invocation, withAction } from "../invocation.js";
import { stopwatch } from "../stopwatch.js";
import { formatTable } from "../table.js";

type Inputs = Readonly<Record<string, number | bigint | boolean>>;

interface RunFlags {
  readonly backend?: string;
  readonly shots?: number;
  readonly observe?: string;
  readonly input?: Inputs;
  readonly plot?: string;
}

interface Origin {
  readonly backend: string;
  readonly numRanks?: number;
  readonly shots?: number;
  readonly discardedWeight?: number;
}

type Answer = Origin &
  (
    | { readonly counts: Readonly<Record<string, number>>; readonly memory?: readonly string[] }
    | { readonly expectation: number }
  );
type Report = Answer & { readonly qubits: number; readonly seconds: number };
type Job = (control: JobControl) => Promise<Answer>;

const SHOWN_OUTCOMES = 32;
const BAR_LENGTH = 30;

function collectInput(text: string, earlier: Inputs = {}): Inputs {
  const [, name, value = ""] = /^([^=]+)=\s*(\S+)\s*$/.exec(text) ?? [];
  if (value === "true" || value === "false") return { ...earlier, [name]: value === "true" };
  if (/^-?\d+$/.test(value)) return { ...earlier, [name]: BigInt(value) };
  if (value !== "" && Number.isFinite(Number(value))) return { ...earlier, [name]: Number(value) };
  throw new InvalidArgumentError("Expected name=value, with a number, true or false, such as theta=0.25.");
}

function parseObservable(text: string): ReturnType<typeof parseOperator> {
  try {
    return parseOperator(text);
  } catch (cause) {
    if (!(cause instanceof KetworkError)) throw cause;
    throw new KetworkError("INVALID_OPTION", `Cannot read --observe. ${cause.message}`, { cause });
  }
}

function originOf({ backend, numRanks, shots, discardedWeight }: Origin): Origin {
  return { backend, numRanks: numRanks === 1 ? undefined : numRanks, shots, discardedWeight };
}

function prepareJob(invocation: Invocation<RunFlags>, circuit: Circuit): Job {
  const { backend, observe, shots, seed } = invocation.flags;
  const options = { backend: invocation.choose(backend ?? (process.env.KETWORK_BACKEND || "auto")), shots, seed };
  if (observe === undefined) {
    return async (control) => {
      const result = await sampleAsync(circuit, { ...options, ...control });
      return { ...originOf(result), counts: result.toJSON(), memory: result.memory };
    };
  }
  const operator = parseObservable(observe);
  return async (control) => {
    const result = await observeAsync(circuit, operator, { ...options, ...control });
    return { ...originOf(result), expectation: result.expectation };
  };
}

function formatCounts(counts: Readonly<Record<string, number>>, shots: number): string {
  const ranked = Object.entries(counts).sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1));
  const most = ranked[0][1];
  const rows = ranked
    .slice(0, SHOWN_OUTCOMES)
    .map(([bits, count]) => [
      bits,
      String(count).padStart(String(most).length),
      `${((100 * count) / shots).toFixed(1)}%`.padStart(6),
      "█".repeat(Math.round((BAR_LENGTH * count) / most)),
    ]);
  const hidden = ranked.length - rows.length;
  return formatTable(rows) + (hidden > 0 ? `\n... and ${hidden} more; --json lists them all` : "");
}

function formatReport(report: Report): string {
  const { backend, numRanks, qubits, shots, discardedWeight, seconds } = report;
  const summary = formatTable([
    ["backend", backend],
    ...(numRanks === undefined ? [] : [["ranks", String(numRanks)]]),
    ["qubits", String(qubits)],
    ...(shots === undefined ? [] : [["shots", String(shots)]]),
    ...(discardedWeight === undefined ? [] : [["discarded weight", discardedWeight.toExponential(2)]]),
    ["seconds", seconds.toFixed(3)],
    ...("expectation" in report ? [["expectation", String(report.expectation)]] : []),
  ]);
  if (!("counts" in report)) return summary;
  return [summary, formatCounts(report.counts, shots ?? 1), ...(report.memory ? [report.memory.join("\n")] : [])].join(
    "\n\n",
  );
}

/** An expectation is one number, so the circuit is drawn in its place. */
async function writePlot(path: string, report: Report, circuit: Circuit, title: string): Promise<void> {
  const { circuitDiagram, histogram } = await import("../../registry/entries/plot.js");
  const svg =
    "counts" in report
      ? histogram(report.counts, { title, xLabel: "outcome, bit 0 first", yLabel: "shots" })
      : circuitDiagram(circuit, { title: `${title}: expectation ${Number(report.expectation.toPrecision(6))}` });
  await writeWhole(path, svg);
}

export function runCommand(): Command {
  const command = new Command("run")
    .description("simulate an OpenQASM 2 or 3 program")
    .argument("<file>", "the .qasm file")
    .option("--backend <name>", "the backend to run on (default: KETWORK_BACKEND, or auto)")
    .option("--shots <n>", "how many shots to take (default: 1000; with --observe, an exact answer)", wholeNumber(1))
    .option("--observe <operator>", 'find the expectation of an operator, such as "0.5 Z0 Z1 - X2"')
    .option("--input <name=value>", "give a value to one of the program's inputs; repeatable", collectInput)
    .option("--plot <file.svg>", "draw the counts, or with --observe the circuit", svgPath);
  return withAction<RunFlags>(command, {
    hasPlugin: true,
    isShared: true,
    async run(invocation) {
      const [file] = invocation.args;
      const { input, plot } = invocation.flags;
      const circuit = parseQasm(await readBytes(file), { inputs: input });
      const job = prepareJob(invocation, circuit);
      // Ranks start, and so finish reading, at different times.
      invocation.comm.barrier();
      const elapsed = stopwatch();
      const { backend, ...answer } = await invocation.watch("Simulating", job);
      const report: Report = {
        backend,
        qubits: circuit.numQubits,
        ...answer,
        seconds: elapsed(),
      };
      // The result is printed first, so that a picture that cannot be written does not lose it.
      invocation.print(report, formatReport);
      if (plot !== undefined && invocation.hasOutput) await writePlot(plot, report, circuit, basename(file));
    },
  });
}
