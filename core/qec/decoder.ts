import { z } from "zod";
import { KetworkError, showValue } from "../extension/errors.js";
import { type Job, type JobOptions, jobOptions, runJob } from "../extension/job.js";
import { checkOptions } from "../extension/options.js";
import type { SparseBinaryMatrix } from "../math/sparse-binary-matrix.js";
import { checkProblem, type DecodingProblem } from "./decoding-problem.js";
import { PackedShots, packBits } from "./packed-shots.js";

export interface DecoderResult {
  /** Whether the correction explains the syndrome. */
  readonly converged: boolean;
  /** The correction: for each column, 0 or 1, or the probability that its error happened. */
  readonly result: Uint8Array | Float32Array | Float64Array | readonly number[];
  /** What else this decoder knows. */
  readonly optResults?: {
    readonly iterations?: number;
    /** log(P(no error) / P(error)) for each column. */
    readonly posteriors?: Float64Array;
    /** The sum of log((1 - p) / p) over the correction. */
    readonly weight?: number;
    readonly [name: string]: unknown;
  };
}

const jobSchema = z.object(jobOptions);

/**
 * Finds the errors behind a syndrome. A subclass writes `decode`; one that can do better than a loop over that also
 * overrides the methods that take packed shots.
 */
export abstract class Decoder {
  /** A row for each bit of a syndrome, and a column for each entry of a result. */
  readonly checks: SparseBinaryMatrix;
  readonly observables: SparseBinaryMatrix;
  /** The probability of each column, if the problem gave them. */
  readonly priors?: Float64Array;
  readonly blockSize: number;
  readonly syndromeSize: number;
  /** Of the decoder's algorithm. A subclass raises it when its answers change. */
  readonly version: string = "1";

  constructor(problem: DecodingProblem) {
    const { checks, observables, priors } = checkProblem(problem);
    this.checks = checks;
    this.observables = observables;
    this.priors = priors;
    this.blockSize = checks.columns;
    this.syndromeSize = checks.rows;
  }

  /** The syndrome is hard (zeros and ones) or soft (for each check, the probability that it fired). */
  abstract decode(syndrome: ArrayLike<number>): DecoderResult;

  async decodeAsync(syndrome: ArrayLike<number>, options?: JobOptions): Promise<DecoderResult> {
    return (await this.decodeBatchAsync([syndrome], options))[0];
  }

  decodeBatch(syndromes: readonly ArrayLike<number>[]): DecoderResult[] {
    this.packSyndromes(syndromes);
    return syndromes.map((syndrome) => this.decode(syndrome));
  }

  async decodeBatchAsync(syndromes: readonly ArrayLike<number>[], options?: JobOptions): Promise<DecoderResult[]> {
    this.packSyndromes(syndromes);
    const results: DecoderResult[] = [];
    await this.#eachShot("decodeBatchAsync", syndromes.length, options, (shot) => {
      results.push(this.decode(syndromes[shot]));
    });
    return results;
  }

  /** For each shot of detection events, the observables that its correction flips. */
  predictObservables(shots: PackedShots): PackedShots {
    const predictions = this.#emptyPredictions(shots);
    for (let shot = 0; shot < shots.count; shot++) this.#predict(shots, shot, predictions);
    return predictions;
  }

  async predictObservablesAsync(shots: PackedShots, options?: JobOptions): Promise<PackedShots> {
    const predictions = this.#emptyPredictions(shots);
    await this.#eachShot("predictObservablesAsync", shots.count, options, (shot) => {
      this.#predict(shots, shot, predictions);
    });
    return predictions;
  }

  /** Releases native memory, if the decoder has any. */
  dispose(): void {}

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Checks a syndrome's length and values, and rounds it to zeros and ones. */
  protected hardSyndrome(syndrome: ArrayLike<number>): Uint8Array {
    return this.packSyndromes([syndrome]).row(0);
  }

  /** Checks syndromes, rounds them and packs them. */
  protected packSyndromes(syndromes: readonly ArrayLike<number>[]): PackedShots {
    if (syndromes?.length !== 1) return PackedShots.from(syndromes, this.syndromeSize);
    const shots = new PackedShots(1, this.syndromeSize);
    packBits(syndromes[0], this.syndromeSize, shots.data, "syndrome");
    return shots;
  }

  protected checkShots(shots: PackedShots): void {
    if (shots instanceof PackedShots && shots.width === this.syndromeSize) return;
    const given = shots instanceof PackedShots ? `${shots.width} bits` : showValue(shots);
    throw new KetworkError("INVALID_ARGUMENT", `Expected PackedShots of ${this.syndromeSize} bits, but got ${given}.`);
  }

  #emptyPredictions(shots: PackedShots): PackedShots {
    this.checkShots(shots);
    return new PackedShots(shots.count, this.observables.rows);
  }

  #predict(shots: PackedShots, shot: number, predictions: PackedShots): void {
    const flips = this.observables.multiply(this.decode(shots.row(shot)).result);
    packBits(flips, flips.length, predictions.data.subarray(shot * predictions.stride), "prediction");
  }

  #eachShot(name: string, count: number, options: JobOptions | undefined, work: (shot: number) => void): Promise<void> {
    return runDecodingJob(name, options, async (job) => {
      for (let shot = 0; shot < count; shot++) {
        await job.checkpoint();
        work(shot);
        job.onProgress((shot + 1) / count);
      }
    });
  }
}

/** Runs the body of one of a decoder's asynchronous methods. */
export function runDecodingJob<Result>(
  name: string,
  options: JobOptions | undefined,
  work: (job: Job) => Promise<Result>,
): Promise<Result> {
  return runJob(name, checkOptions(jobSchema, options, name), work);
}
