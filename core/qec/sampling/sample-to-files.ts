import { resolve } from "node:path";
import { z } from "zod";
import { KetworkError } from "../../extension/errors.js";
import { type Job, type JobControl, jobOptions, runJob } from "../../extension/job.js";
import { checkOptions } from "../../extension/options.js";
import { type WritePiece, writeWholeBy } from "../../io/files.js";
import type { DetectorErrorModel } from "../detector-error-model.js";
import { encodeShots, type ShotFormat, shotFormats } from "../shot-formats.js";
import type { StimCircuit } from "../stim/stim-circuit.js";
import { type Samples, type SamplingOptions, ShotStream, samplingOptions } from "./shot-stream.js";

export interface SampleToFilesOptions extends SamplingOptions, JobControl {
  readonly shots: number;
  /** The file for the detection events. */
  readonly detections: string;
  /** The file for the flips of the observables. */
  readonly observables?: string;
  /** "b8" unless given. */
  readonly format?: ShotFormat;
}

const schema = z.object({
  shots: z.int().min(0),
  detections: z.string().min(1),
  observables: z.string().min(1).optional(),
  format: z.enum(shotFormats).default("b8"),
  ...samplingOptions,
  ...jobOptions,
});

/** Unlike `Promise.all`, it waits for every one even after a failure, so that nothing is still at work. */
async function finishAll(promises: readonly (Promise<void> | undefined)[]): Promise<void> {
  for (const outcome of await Promise.allSettled(promises)) {
    if (outcome.status === "rejected") throw outcome.reason;
  }
}

/** Each chunk is drawn while the one before it is written, and all pass through one buffer. */
async function pump(stream: ShotStream, shots: number, job: Job, write: (chunk: Samples) => Promise<void>) {
  const buffer = stream.allocate(Math.min(shots, stream.chunkShots));
  let drawn: Samples | undefined;
  for (const [start, count] of stream.chunks(shots)) {
    await finishAll([stream.drawAsync(count, job), drawn && write(drawn)]);
    drawn = stream.take(buffer, 0, count);
    job.onProgress(start / shots);
  }
  if (drawn) await write(drawn);
}

/** Streams shots to files in Stim's formats, in memory that does not grow with their number. */
export async function sampleToFiles(
  source: StimCircuit | DetectorErrorModel,
  options: SampleToFilesOptions,
): Promise<void> {
  const checked = checkOptions(schema, options, "sampleToFiles");
  const { shots, detections, observables, format } = checked;
  if (observables !== undefined && resolve(observables) === resolve(detections)) {
    throw new KetworkError(
      "INVALID_OPTION",
      `The detections and the observables need two files, not "${detections}" twice.`,
    );
  }
  const stream = ShotStream.of(source, checked);
  const writeAll = (job: Job, writeDetections: WritePiece, writeObservables?: WritePiece): Promise<void> =>
    pump(stream, shots, job, async (chunk) =>
      finishAll([
        writeDetections(encodeShots(chunk.detections, format, "detectors")),
        writeObservables?.(encodeShots(chunk.observables, format, "observables")),
      ]),
    );
  try {
    await runJob("sampleToFiles", checked, (job) =>
      writeWholeBy(detections, (first) =>
        observables ? writeWholeBy(observables, (second) => writeAll(job, first, second)) : writeAll(job, first),
      ),
    );
  } finally {
    stream.dispose();
  }
}
