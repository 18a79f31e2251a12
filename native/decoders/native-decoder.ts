import { type Device, type JobOptions, KetworkError } from "../../core/extension/index.js";
import { Decoder, type DecoderResult, PackedShots, packBits, runDecodingJob } from "../../core/qec/index.js";
import { awaitNativeJob } from "../job.js";
import type { Answers, DecoderFunctions, DecoderHandle } from "./loader.js";

/** A decoder in one of the addons. */
export interface Engine {
  readonly device: Device;
  readonly functions: DecoderFunctions;
  readonly handle: DecoderHandle;
}

/** A decoder whose every method is one call to an addon. */
export abstract class NativeDecoder extends Decoder {
  /** Those made so far, to be disposed of together. */
  protected readonly engines: Engine[] = [];
  protected abstract readonly hasPosteriors: boolean;
  /** These two serve every `decode`. */
  readonly #packed = new Uint8Array(Math.ceil(this.syndromeSize / 8));
  readonly #summary = new Float64Array(3);
  #isDisposed = false;

  /** The one for a batch of this many shots. */
  protected abstract engineFor(shots: number): Engine;

  decode(syndrome: ArrayLike<number>): DecoderResult {
    packBits(syndrome, this.syndromeSize, this.#packed.fill(0), "syndrome");
    const { functions, handle, device } = this.#engine(1);
    const result = new Uint8Array(this.blockSize);
    const posteriors = this.hasPosteriors ? new Float64Array(this.blockSize) : undefined;
    const summary = this.#summary;
    functions.decodeOne(handle, this.#packed, summary, result, posteriors);
    const weight = summary[1];
    const optResults = posteriors ? { weight, iterations: summary[2], posteriors, device } : { weight };
    return { converged: summary[0] === 1, result, optResults };
  }

  override decodeBatch(syndromes: readonly ArrayLike<number>[]): DecoderResult[] {
    const { count, data } = this.packSyndromes(syndromes);
    const { functions, handle, device } = this.#engine(count);
    return this.#results(functions.decode(handle, count, data), device);
  }

  override async decodeBatchAsync(
    syndromes: readonly ArrayLike<number>[],
    options?: JobOptions,
  ): Promise<DecoderResult[]> {
    const { count, data } = this.packSyndromes(syndromes);
    const { functions, handle, device } = this.#engine(count);
    const start = () => functions.decodeAsync(handle, count, data);
    return this.#results(
      await runDecodingJob("decodeBatchAsync", options, (job) => awaitNativeJob(start, job)),
      device,
    );
  }

  override predictObservables(shots: PackedShots): PackedShots {
    this.checkShots(shots);
    const { functions, handle } = this.#engine(shots.count);
    return new PackedShots(shots.count, this.observables.rows, functions.predict(handle, shots.count, shots.data));
  }

  override async predictObservablesAsync(shots: PackedShots, options?: JobOptions): Promise<PackedShots> {
    this.checkShots(shots);
    const { functions, handle } = this.#engine(shots.count);
    const start = () => functions.predictAsync(handle, shots.count, shots.data);
    const flips = await runDecodingJob("predictObservablesAsync", options, (job) => awaitNativeJob(start, job));
    return new PackedShots(shots.count, this.observables.rows, flips);
  }

  override dispose(): void {
    this.#isDisposed = true;
    for (const { functions, handle } of this.engines) functions.dispose(handle);
  }

  #engine(shots: number): Engine {
    if (this.#isDisposed) throw new KetworkError("DISPOSED", "This decoder was disposed of; make a new one.");
    return this.engineFor(shots);
  }

  #results({ converged, corrections, weights, iterations, posteriors }: Answers, device: Device): DecoderResult[] {
    const results: DecoderResult[] = [];
    for (let shot = 0; shot < converged.length; shot++) {
      const start = shot * this.blockSize;
      const end = start + this.blockSize;
      const weight = weights[shot];
      results.push({
        converged: converged[shot] === 1,
        result: corrections.subarray(start, end),
        optResults: iterations
          ? { weight, iterations: iterations[shot], posteriors: posteriors?.subarray(start, end), device }
          : { weight },
      });
    }
    return results;
  }
}
