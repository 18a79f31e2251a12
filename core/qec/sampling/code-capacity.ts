import { z } from "zod";
import { checkOptions } from "../../extension/options.js";
import { type BinaryMatrixLike, SparseBinaryMatrix } from "../../math/sparse-binary-matrix.js";
import { Code } from "../codes/code.js";
import type { PackedShots } from "../packed-shots.js";
import { sampleOnce } from "./sampler.js";
import { type SamplingOptions, ShotStream, samplingOptions } from "./shot-stream.js";

export interface CodeCapacityOptions extends Omit<SamplingOptions, "device"> {
  readonly shots: number;
  /** The chance that each column is in error. */
  readonly errorRate: number;
}

export interface CodeCapacitySamples {
  readonly syndromes: PackedShots;
  readonly errors: PackedShots;
}

const schema = z.object({
  shots: z.int().min(0),
  errorRate: z.number().min(0).max(1),
  seed: samplingOptions.seed,
  runtime: samplingOptions.runtime,
});

/** Independent errors on the columns of a parity-check matrix, or of a code's `parity`, with their exact syndromes. */
export function sampleCodeCapacity(source: Code | BinaryMatrixLike, options: CodeCapacityOptions): CodeCapacitySamples {
  const checked = checkOptions(schema, options, "sampleCodeCapacity");
  const checks = source instanceof Code ? source.parity : SparseBinaryMatrix.from(source);
  const { columns } = checks;
  const counting = Uint32Array.from({ length: columns + 1 }, (_, index) => index);
  const identity = { rows: columns, columnOffsets: counting, rowIndices: counting.subarray(0, columns) };
  const priors = new Float64Array(columns).fill(checked.errorRate);
  const samples = sampleOnce(ShotStream.ofErrors({ checks, observables: identity, priors }, checked), checked.shots);
  return { syndromes: samples.detections, errors: samples.observables };
}
