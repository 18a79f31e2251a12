import { z } from "zod";
import { type BackendChoice, backends } from "../../circuits/index.js";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import type { ConformanceCheck } from "../check.js";
import { noiseChecks } from "./noise-checks.js";
import { samplingChecks } from "./sampling-checks.js";
import { stateChecks } from "./state-checks.js";
import type { Feature, Subject } from "./subject.js";

export interface BackendConformanceOptions {
  /** With "clifford", the backend may refuse other gates. "all" by default. */
  readonly gates?: "all" | "clifford";
  /** Whether its states have amplitudes, as a density matrix does not. True by default. */
  readonly amplitudes?: boolean;
  /** Whether a seed fixes its counts, as it does not on hardware. True by default. */
  readonly seeded?: boolean;
  /** For exact results; 1e-10 by default. */
  readonly tolerance?: number;
  /** For each sampled check; 2000 by default. */
  readonly shots?: number;
  readonly seed?: number;
  readonly runtime?: Runtime;
}

const schema = z.object({
  gates: z.enum(["all", "clifford"]).default("all"),
  amplitudes: z.boolean().default(true),
  seeded: z.boolean().default(true),
  tolerance: z.number().positive().default(1e-10),
  shots: z.int().min(100).default(2000),
  seed: z.int().min(0).default(1),
  runtime: runtimeOption,
});

function describeSubject(backend: BackendChoice, options: z.output<typeof schema>): Subject {
  const { runtime, seed, shots, tolerance } = options;
  const { instance, release } = backends.in(runtime).resolve(backend);
  try {
    const { maxQubits, feedback, noise } = instance.capabilities;
    const hasState = instance.createState !== undefined || instance.delegate !== undefined;
    const features: Record<Feature, boolean> = {
      "non-clifford": options.gates === "all",
      // Core runs feedback on a simulator's state if its `sample` does not.
      feedback: feedback || hasState,
      state: hasState,
      amplitudes: options.amplitudes,
      "plain-calls": instance.sample !== undefined || instance.createState !== undefined,
      noise: noise !== undefined,
      "exact-noise": noise === "exact",
      seeds: options.seeded,
    };
    const has = (...needs: readonly Feature[]) => needs.every((need) => features[need]);
    return { call: { backend, runtime, seed }, shots, tolerance, maxQubits, has };
  } finally {
    release();
  }
}

/** Checks a backend against answers known from theory. What it does not claim, it must refuse or get right. */
export function backendConformance(backend: BackendChoice, options?: BackendConformanceOptions): ConformanceCheck[] {
  const subject = describeSubject(backend, checkOptions(schema, options, "backendConformance"));
  return [...samplingChecks(subject), ...stateChecks(subject), ...noiseChecks(subject)];
}
