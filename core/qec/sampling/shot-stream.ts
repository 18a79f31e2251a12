import { z } from "zod";
import { type DeviceChoice, deviceOption } from "../../extension/device.js";
import { KetworkError, showValue } from "../../extension/errors.js";
import { type JobControl, runtimeOption } from "../../extension/job.js";
import type { Runtime } from "../../extension/runtime.js";
import type { Step } from "../../extension/steps.js";
import { randomSeed } from "../../math/random.js";
import { DetectorErrorModel } from "../detector-error-model.js";
import { PackedShots } from "../packed-shots.js";
import {
  BATCH_SHOTS,
  type IndependentErrors,
  type ShotSource,
  type ShotTable,
  type StabilizerEngine,
  stabilizerEngines,
} from "../stim/engine.js";
import { lowerStim } from "../stim/lower.js";
import type { StabilizerProgram } from "../stim/program.js";
import { StimCircuit } from "../stim/stim-circuit.js";

export interface SamplingOptions {
  readonly seed?: number;
  /** Where a circuit is sampled. A seed gives other shots on a GPU than on the CPU. */
  readonly device?: DeviceChoice;
  readonly runtime?: Runtime;
}

export const samplingOptions = {
  seed: z.int().min(0).optional(),
  device: deviceOption,
  runtime: runtimeOption,
};

export interface Samples {
  /** 1 where a detector differs from its value without noise. */
  readonly detections: PackedShots;
  /** The same for each observable. */
  readonly observables: PackedShots;
  /** The results themselves; it has width 0 unless they were asked for. */
  readonly measurements: PackedShots;
}

const TABLES = ["detections", "observables", "measurements"] as const;
/** What each thread makes in one draw: enough to hide the cost of a call, and little enough to stay in cache. */
const BYTES_PER_THREAD = 2 ** 21;
const MOST_BATCHES_PER_THREAD = 64;
const MOST_BYTES = 2 ** 28;

interface StreamOptions extends SamplingOptions {
  readonly measurements?: boolean;
  /** How many will be drawn, if that is known. */
  readonly shots?: number;
}

function engineFor({ device, runtime }: SamplingOptions): StabilizerEngine {
  return stabilizerEngines.in(runtime).get("native", { device });
}

/** A seed's endless run of shots, drawn in chunks. The shots do not depend on the size of a chunk. */
export class ShotStream {
  readonly widths: Readonly<Record<ShotTable, number>>;
  /** The most shots in one draw. */
  readonly chunkShots: number;
  readonly #source: ShotSource;
  readonly #seed: number;
  #nextBatch = 0;

  private constructor(source: ShotSource, widths: ShotStream["widths"], seed = randomSeed()) {
    this.#source = source;
    this.#seed = seed;
    this.widths = widths;
    const batchBytes = (BATCH_SHOTS / 8) * (widths.detections + widths.observables + widths.measurements);
    const perThread = Math.min(Math.ceil(BYTES_PER_THREAD / batchBytes), MOST_BATCHES_PER_THREAD);
    this.chunkShots = BATCH_SHOTS * Math.min(perThread * source.parallelBatches, Math.ceil(MOST_BYTES / batchBytes));
  }

  static ofProgram(program: StabilizerProgram, widths: ShotStream["widths"], options: StreamOptions): ShotStream {
    const source = engineFor(options).sampleCircuit(program, widths.measurements > 0, options.shots ?? 0);
    return new ShotStream(source, widths, options.seed);
  }

  static ofErrors(errors: IndependentErrors, options: SamplingOptions): ShotStream {
    const widths = { detections: errors.checks.rows, observables: errors.observables.rows, measurements: 0 };
    return new ShotStream(engineFor(options).sampleErrors(errors), widths, options.seed);
  }

  static of(source: StimCircuit | DetectorErrorModel, options: StreamOptions): ShotStream {
    if (source instanceof StimCircuit) {
      const measurements = options.measurements ? source.numMeasurements : 0;
      const widths = { detections: source.numDetectors, observables: source.numObservables, measurements };
      return ShotStream.ofProgram(lowerStim(source), widths, options);
    }
    if (!(source instanceof DetectorErrorModel)) {
      const message = `Expected a circuit from parseStim, or a detector error model, but got ${showValue(source)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    if (options.measurements) {
      throw new KetworkError("INVALID_OPTION", "An error model has no measurements; sample its circuit instead.");
    }
    return ShotStream.ofErrors(source.toMatrices(), options);
  }

  allocate(shots: number): Samples {
    const [detections, observables, measurements] = TABLES.map((table) => new PackedShots(shots, this.widths[table]));
    return { detections, observables, measurements };
  }

  /** Where each chunk of `shots` starts, and its length. */
  *chunks(shots: number): Generator<[start: number, count: number]> {
    for (let start = 0; start < shots; start += this.chunkShots) {
      yield [start, Math.min(this.chunkShots, shots - start)];
    }
  }

  /** The step that draws one of the `chunks` of `shots`. */
  drawing(start: number, count: number, shots: number): Step<void> {
    return {
      run: () => this.#source.draw(this.#seed, this.#advance(count), count),
      runAsync: (control) => this.drawAsync(count, control),
      progress: [start / shots, (start + count) / shots],
    };
  }

  drawAsync(shots: number, control: JobControl): Promise<void> {
    return this.#source.drawAsync(this.#seed, this.#advance(shots), shots, control);
  }

  /** Copies the `count` shots of the last draw into `samples`, from shot `start` on, and returns that part. */
  take(samples: Samples, start: number, count: number): Samples {
    const [detections, observables, measurements] = TABLES.map((table) => {
      const part = samples[table].slice(start, start + count);
      this.#source.take(table, part.data);
      return part;
    });
    return { detections, observables, measurements };
  }

  dispose(): void {
    this.#source.dispose();
  }

  #advance(shots: number): number {
    const first = this.#nextBatch;
    this.#nextBatch += Math.ceil(shots / BATCH_SHOTS);
    return first;
  }
}
