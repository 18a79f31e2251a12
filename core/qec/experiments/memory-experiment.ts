import { createHash } from "node:crypto";
import { z } from "zod";
import {
  type CommChoice,
  type Communicator,
  commOption,
  resolveComm,
  type SharedJob,
  shareJob,
} from "../../comm/index.js";
import { KetworkError } from "../../extension/errors.js";
import { type Job, type JobOptions, jobOptions, runJob } from "../../extension/job.js";
import { checkOptions } from "../../extension/options.js";
import { deriveSeed } from "../../math/random.js";
import { Code, type CodeChoice, codes } from "../codes/code.js";
import { memoryCircuit } from "../codes/memory.js";
import type { Decoder } from "../decoder.js";
import { type DecoderChoice, decoderNameOption, decoders, wantsDecomposedErrors } from "../decoder-point.js";
import { mergeAhead } from "../detector-error-model.js";
import { demFromCircuitAsync } from "../stim/dem-from-circuit.js";
import type { StimCircuit } from "../stim/stim-circuit.js";
import { runBatches, shareDone } from "./batches.js";
import { ResultsFile, type Tally } from "./results-file.js";

export interface MemoryExperimentOptions extends JobOptions {
  readonly code: CodeChoice;
  /** Set as the code's `distance` option, one after another. */
  readonly distance?: number | readonly number[];
  /** The probability of each kind of circuit noise, as in `memoryCircuit`. */
  readonly noise: number | readonly number[];
  /** A name, or a name with options: each point makes its own. */
  readonly decoder: Exclude<DecoderChoice, Decoder>;
  /** The code's distance unless given. */
  readonly rounds?: number;
  readonly state?: "0" | "1" | "+" | "-";
  readonly detectors?: "all" | "x" | "z";
  /** A point ends at this many shots (100,000 unless given), or after the batch that reaches `maxErrors` (1,000). */
  readonly maxShots?: number;
  readonly maxErrors?: number;
  readonly seed?: number;
  /** Counts are saved here as they grow, and a later call goes on from them. */
  readonly resultsFile?: string;
  /** The ranks that share the shots. Only rank 0 opens `resultsFile`. */
  readonly comm?: CommChoice;
}

export interface MemoryPoint {
  readonly code: string;
  readonly distance?: number;
  readonly noise: number;
  readonly rounds: number;
  readonly decoder: string;
  readonly shots: number;
  /** Shots in which any observable was predicted wrongly. */
  readonly errors: number;
  /** For each shot, not for each round. */
  readonly logicalErrorRate: number;
  /** Wilson's 95% interval for that rate. */
  readonly interval: readonly [low: number, high: number];
  /** Of sampling and decoding, earlier calls included. */
  readonly seconds: number;
}

function oneOrMore(item: z.ZodNumber): z.ZodType<number[]> {
  return z.preprocess((value) => (typeof value === "number" ? [value] : value), z.array(item).min(1));
}

const optionsSchema = z.object({
  ...jobOptions,
  code: z.custom<CodeChoice>((value) => value !== undefined, "expected a code"),
  distance: oneOrMore(z.int().min(1)).optional(),
  noise: oneOrMore(z.number().min(0).max(0.5)),
  decoder: decoderNameOption,
  rounds: z.int().min(1).optional(),
  state: z.enum(["0", "1", "+", "-"]).default("0"),
  detectors: z.enum(["all", "x", "z"]).default("all"),
  maxShots: z.int().min(1).default(100_000),
  maxErrors: z.int().min(1).default(1000),
  seed: z.int().min(0).optional(),
  resultsFile: z.string().min(1).optional(),
  comm: commOption,
});

type Sweep = z.output<typeof optionsSchema>;

interface Plan {
  readonly label: Pick<MemoryPoint, "code" | "distance" | "noise" | "rounds" | "decoder">;
  readonly circuit: StimCircuit;
  readonly tally: Tally;
}

const NORMAL_QUANTILE_95 = 1.959963984540054;

export function wilsonInterval(errors: number, shots: number): [low: number, high: number] {
  const square = NORMAL_QUANTILE_95 ** 2;
  const centre = (errors + square / 2) / (shots + square);
  const reach = Math.sqrt(square * ((errors * (shots - errors)) / shots + square / 4)) / (shots + square);
  return [errors === 0 ? 0 : centre - reach, errors === shots ? 1 : centre + reach];
}

function withDistance(code: CodeChoice, distance: number | undefined): CodeChoice {
  if (distance === undefined) return code;
  if (code instanceof Code) throw new KetworkError("INVALID_OPTION", "To set `distance`, give the code by its name.");
  return Object.assign({}, typeof code === "string" ? { name: code } : code, { distance });
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

function planPoint(sweep: Sweep, distance: number | undefined, noise: number, seed: number, file: ResultsFile): Plan {
  const { runtime, state, detectors } = sweep;
  const { name, instance: code } = codes.in(runtime).resolve(withDistance(sweep.code, distance));
  const rounds = sweep.rounds ?? code.distance;
  if (rounds === undefined) {
    throw new KetworkError("INVALID_OPTION", "This code's distance is unknown, so give `rounds`.");
  }
  const circuit = memoryCircuit(code, { rounds, noise, state, detectors, runtime });
  const { name: alias, ...decoderOptions } =
    typeof sweep.decoder === "string" ? { name: sweep.decoder } : sweep.decoder;
  const label = {
    code: name,
    distance: code.distance,
    noise,
    rounds,
    decoder: decoders.in(runtime).describe(alias).name,
  };
  // Counts are added to only for the very same circuit. Decoders that share a seed see the same shots.
  const circuitDigest = digest(circuit.toString());
  const pointSeed = deriveSeed(seed, Number.parseInt(circuitDigest.slice(0, 12), 16));
  const settings = { ...label, state, detectors, decoderOptions, circuitDigest };
  return { label, circuit, tally: file.tallyOf(settings, pointSeed) };
}

async function runPoint(
  plan: Plan,
  sweep: Sweep,
  comm: Communicator,
  job: Job,
  afterBatch: () => Promise<void>,
): Promise<void> {
  if (shareDone(plan.tally, sweep) === 1) return;
  const { runtime, signal } = sweep;
  const decompose = wantsDecomposedErrors(sweep.decoder, runtime);
  const model = await demFromCircuitAsync(plan.circuit, { decompose, runtime, signal });
  await mergeAhead(model, decompose, job);
  const { instance, release } = decoders.in(runtime).resolve(sweep.decoder, model);
  try {
    while (shareDone(plan.tally, sweep) < 1) {
      await runBatches({ ...plan, decoder: instance, comm }, sweep);
      await afterBatch();
    }
  } finally {
    release();
  }
}

function pointOf({ label, tally: { shots, errors, seconds } }: Plan): MemoryPoint {
  const interval = wilsonInterval(errors, shots);
  return { ...label, shots, errors, logicalErrorRate: errors / shots, interval, seconds };
}

async function runSweep(sweep: Sweep, { comm, seed }: SharedJob, job: Job): Promise<MemoryPoint[]> {
  const file = await ResultsFile.open(comm.rank === 0 ? sweep.resultsFile : undefined);
  const plans: Plan[] = [];
  for (const distance of sweep.distance ?? [undefined]) {
    for (const noise of sweep.noise) {
      plans.push(planPoint(sweep, distance, noise, seed, file));
      await job.checkpoint();
    }
  }
  const tallies = plans.map(({ tally }) => tally);
  const saved = await comm.broadcastValueAsync(tallies, { signal: job.signal });
  for (const [index, tally] of tallies.entries()) Object.assign(tally, saved[index]);

  const afterBatch = async (): Promise<void> => {
    await file.saveIfDue();
    job.onProgress(tallies.reduce((sum, tally) => sum + shareDone(tally, sweep), 0) / plans.length);
    await job.checkpoint();
  };
  try {
    for (const plan of plans) await runPoint(plan, sweep, comm, job, afterBatch);
  } finally {
    await file.save();
  }
  return plans.map(pointOf);
}

/** Samples, decodes and counts a code's memory circuit, for each distance at each noise, in constant memory. */
export async function runMemoryExperiment(options: MemoryExperimentOptions): Promise<MemoryPoint[]> {
  const name = "runMemoryExperiment";
  const sweep = checkOptions(optionsSchema, options, name);
  const { code, distance, noise, decoder, rounds, state, detectors, maxShots, maxErrors, seed } = sweep;
  const inputs = { code, distance, noise, decoder, rounds, state, detectors, maxShots, maxErrors };
  const comm = resolveComm(sweep.comm, sweep.runtime);
  return shareJob(comm, { name, inputs, seed }, sweep, (shared) =>
    runJob(name, sweep, (job) => runSweep(sweep, shared, job)),
  );
}
