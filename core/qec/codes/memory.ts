import { z } from "zod";
import { KetworkError } from "../../extension/errors.js";
import { runtimeOption } from "../../extension/job.js";
import { checkOptions } from "../../extension/options.js";
import type { Runtime } from "../../extension/runtime.js";
import type { DetectorErrorModel } from "../detector-error-model.js";
import { PackedShots } from "../packed-shots.js";
import { sampleOnce } from "../sampling/sampler.js";
import { type Samples, type SamplingOptions, ShotStream, samplingOptions } from "../sampling/shot-stream.js";
import { type DemOptions, demFromCircuit, demOptions } from "../stim/dem-from-circuit.js";
import { parseStim } from "../stim/parse-stim.js";
import type { StimCircuit } from "../stim/stim-circuit.js";
import { type Code, type CodeChoice, codes } from "./code.js";
import { type MemoryNoise, memoryNoiseOption, noisyStepOf } from "./memory-noise.js";
import { MemoryWriter } from "./memory-writer.js";

export interface MemoryCircuitOptions {
  /** How many times every stabilizer is measured. */
  readonly rounds: number;
  /** What each logical qubit is prepared in; "0" unless given. The data are measured in that basis at the end. */
  readonly state?: "0" | "1" | "+" | "-";
  readonly noise?: MemoryNoise;
  /** Keeps only the detectors of the X or of the Z stabilizers; "all" unless given. */
  readonly detectors?: "all" | "x" | "z";
  readonly runtime?: Runtime;
}

export interface MemorySamples extends Samples {
  /** The final measurement of each data qubit. */
  readonly data: PackedShots;
}

const circuitOptions = {
  rounds: z.int().min(1),
  state: z.enum(["0", "1", "+", "-"]).default("0"),
  noise: memoryNoiseOption.optional(),
  detectors: z.enum(["all", "x", "z"]).default("all"),
  runtime: runtimeOption,
};
const circuitSchema = z.object(circuitOptions);
const demSchema = z.object({ ...circuitOptions, ...demOptions });
const halfSchema = demSchema.omit({ detectors: true });
const sampleSchema = z.object({ ...circuitOptions, ...samplingOptions, shots: z.int().min(0) });

function build(choice: CodeChoice, plan: z.output<typeof circuitSchema>): { code: Code; circuit: StimCircuit } {
  const code = codes.in(plan.runtime).resolve(choice).instance;
  if (!code.isCss && plan.detectors !== "all") {
    throw new KetworkError("UNSUPPORTED", "This code is not CSS, so its detectors do not split into X and Z.");
  }
  return { code, circuit: parseStim(new MemoryWriter(code, plan, noisyStepOf(plan.noise)).write()) };
}

/** Prepares the code's logical qubits, measures its stabilizers for some rounds, and then measures the data. */
export function memoryCircuit(code: CodeChoice, options: MemoryCircuitOptions): StimCircuit {
  return build(code, checkOptions(circuitSchema, options, "memoryCircuit")).circuit;
}

function demOf(code: CodeChoice, plan: z.output<typeof demSchema>): DetectorErrorModel {
  const { decompose, approximateDisjoint, runtime } = plan;
  return demFromCircuit(build(code, plan).circuit, { decompose, approximateDisjoint, runtime });
}

export function demFromMemoryCircuit(code: CodeChoice, options: MemoryCircuitOptions & DemOptions): DetectorErrorModel {
  return demOf(code, checkOptions(demSchema, options, "demFromMemoryCircuit"));
}

export type HalfDemOptions = Omit<MemoryCircuitOptions, "detectors"> & DemOptions;

/** The model with only the detectors of the X stabilizers, which guard the states "+" and "-". */
export function xDemFromMemoryCircuit(code: CodeChoice, options: HalfDemOptions): DetectorErrorModel {
  return demOf(code, { ...checkOptions(halfSchema, options, "xDemFromMemoryCircuit"), detectors: "x" });
}

/** The model with only the detectors of the Z stabilizers, which guard the states "0" and "1". */
export function zDemFromMemoryCircuit(code: CodeChoice, options: HalfDemOptions): DetectorErrorModel {
  return demOf(code, { ...checkOptions(halfSchema, options, "zDemFromMemoryCircuit"), detectors: "z" });
}

function lastBits(shots: PackedShots, width: number): PackedShots {
  const last = new PackedShots(shots.count, width);
  const skipped = shots.width - width;
  for (let shot = 0; shot < shots.count; shot++) {
    const end = (shot + 1) * shots.stride;
    for (let byte = 0, from = shot * shots.stride + (skipped >>> 3); byte < last.stride; byte++, from++) {
      const pair = shots.data[from] | (from + 1 < end ? shots.data[from + 1] << 8 : 0);
      last.data[shot * last.stride + byte] = pair >> (skipped % 8);
    }
  }
  return last;
}

/** Shots of `memoryCircuit`. The detections match the detectors of `demFromMemoryCircuit` with the same options. */
export function sampleMemoryCircuit(
  code: CodeChoice,
  options: MemoryCircuitOptions & SamplingOptions & { readonly shots: number },
): MemorySamples {
  const checked = checkOptions(sampleSchema, options, "sampleMemoryCircuit");
  const built = build(code, checked);
  const samples = sampleOnce(ShotStream.of(built.circuit, { ...checked, measurements: true }), checked.shots);
  return { ...samples, data: lastBits(samples.measurements, built.code.numQubits) };
}
