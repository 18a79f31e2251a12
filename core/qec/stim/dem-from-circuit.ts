import { z } from "zod";
import { type JobControl, jobOptions, runJob, runtimeOption } from "../../extension/job.js";
import { checkOptions } from "../../extension/options.js";
import type { Runtime } from "../../extension/runtime.js";
import { DetectorErrorModel } from "../detector-error-model.js";
import { stabilizerEngines } from "./engine.js";
import { lowerStim } from "./lower.js";
import type { StimCircuit } from "./stim-circuit.js";

export interface DemOptions {
  /** Splits each error, with `^`, into parts that flip at most two detectors, as matching needs. */
  readonly decompose?: boolean;
  /** Treats the disjoint cases of a channel as independent errors, where none are exactly equal to it. */
  readonly approximateDisjoint?: boolean;
  readonly runtime?: Runtime;
}

export const demOptions = {
  decompose: z.boolean().default(false),
  approximateDisjoint: z.boolean().default(false),
  runtime: runtimeOption,
};

const plainSchema = z.object(demOptions);
const asyncSchema = z.object({ ...demOptions, ...jobOptions });

/** What each error of a circuit flips. Loops that repeat themselves stay folded, however long they run. */
export function demFromCircuit(circuit: StimCircuit, options?: DemOptions): DetectorErrorModel {
  const checked = checkOptions(plainSchema, options, "demFromCircuit");
  const program = lowerStim(circuit);
  const lines = stabilizerEngines.in(checked.runtime).get("native").analyze(program, checked);
  return new DetectorErrorModel({ ...lines, tags: program.tags });
}

export async function demFromCircuitAsync(
  circuit: StimCircuit,
  options?: DemOptions & JobControl,
): Promise<DetectorErrorModel> {
  const checked = checkOptions(asyncSchema, options, "demFromCircuitAsync");
  const program = lowerStim(circuit);
  const engine = stabilizerEngines.in(checked.runtime).get("native");
  const lines = await runJob("demFromCircuitAsync", checked, (job) => engine.analyzeAsync(program, checked, job));
  return new DetectorErrorModel({ ...lines, tags: program.tags });
}
