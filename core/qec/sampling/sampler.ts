import { z } from "zod";
import { KetworkError } from "../../extension/errors.js";
import { type JobOptions, jobOptions, runJob } from "../../extension/job.js";
import { checkOptions } from "../../extension/options.js";
import type { Runtime } from "../../extension/runtime.js";
import { runSteps, runStepsAsync, type Steps } from "../../extension/steps.js";
import type { DetectorErrorModel } from "../detector-error-model.js";
import type { StimCircuit } from "../stim/stim-circuit.js";
import { type Samples, type SamplingOptions, ShotStream, samplingOptions } from "./shot-stream.js";

export interface SamplerOptions extends SamplingOptions {
  /** Whether to keep a circuit's measurement results too. */
  readonly measurements?: boolean;
}

const samplerSchema = z.object({ ...samplingOptions, measurements: z.boolean().optional() });
const jobSchema = z.object(jobOptions);

/** Draws shots of a circuit or a model. Each call goes on where the last one stopped, so it gives fresh shots. */
export class Sampler {
  readonly #stream: ShotStream;
  readonly #runtime?: Runtime;
  #isBusy = false;

  /** @internal */
  constructor(stream: ShotStream, runtime?: Runtime) {
    this.#stream = stream;
    this.#runtime = runtime;
  }

  sample(shots: number): Samples {
    return runSteps(this.#fill(this.#begin(shots)));
  }

  async sampleAsync(shots: number, options?: JobOptions): Promise<Samples> {
    const checked = checkOptions(jobSchema, options, "sampleAsync");
    const samples = this.#begin(shots);
    this.#isBusy = true;
    try {
      const runtime = checked.runtime ?? this.#runtime;
      return await runJob("sampleAsync", { ...checked, runtime }, (job) => runStepsAsync(this.#fill(samples), job));
    } finally {
      this.#isBusy = false;
    }
  }

  dispose(): void {
    this.#stream.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #begin(shots: number): Samples {
    if (this.#isBusy) throw new KetworkError("BUSY", "The sampler is running sampleAsync; await that first.");
    return this.#stream.allocate(shots);
  }

  *#fill(samples: Samples): Steps<Samples> {
    const shots = samples.detections.count;
    for (const [start, count] of this.#stream.chunks(shots)) {
      yield this.#stream.drawing(start, count, shots);
      this.#stream.take(samples, start, count);
    }
    return samples;
  }
}

export function createSampler(source: StimCircuit | DetectorErrorModel, options?: SamplerOptions): Sampler {
  const checked = checkOptions(samplerSchema, options, "createSampler");
  return new Sampler(ShotStream.of(source, checked), checked.runtime);
}

/** Draws once from a stream, and disposes of it. */
export function sampleOnce(stream: ShotStream, shots: number): Samples {
  try {
    return new Sampler(stream).sample(shots);
  } finally {
    stream.dispose();
  }
}
