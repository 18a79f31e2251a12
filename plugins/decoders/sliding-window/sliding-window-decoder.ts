import {
  type JobOptions,
  KetworkError,
  PAUSE,
  type Resolved,
  type Runtime,
  runSteps,
  runStepsAsync,
  type Steps,
} from "../../../core/extension/index.js";
import {
  checkProblem,
  choosePriors,
  type Decoder,
  type DecoderChoice,
  type DecoderResult,
  type DecodingProblem,
  decoders,
  decomposedProblem,
  type PackedShots,
  type PriorOptions,
  type RoundStream,
  runDecodingJob,
  StreamingDecoder,
  wantsDecomposedErrors,
} from "../../../core/qec/index.js";
import { findRoundSizes } from "./rounds.js";
import { WindowBatch } from "./window-batch.js";
import { type Stage, WindowStream } from "./window-stream.js";
import { fingerprint, planSpans, type Window, WindowCutter } from "./windows.js";

interface Settings extends PriorOptions {
  readonly decoder: string | { readonly name: string };
  readonly windowSize: number;
  readonly stepSize: number;
  readonly syndromesPerRound?: number | readonly number[];
}

/** Decodes a few rounds, commits to the errors that begin in the oldest of them, and moves on. */
export class SlidingWindowDecoder extends StreamingDecoder {
  readonly roundSizes: readonly number[];
  readonly #stages: Stage[] = [];
  /** Equal windows share a decoder, so a longer experiment needs no more of them. */
  readonly #inner = new Map<string, Resolved<Decoder>>();
  #reach = 0;

  constructor(problem: DecodingProblem, settings: Settings, runtime: Runtime) {
    const isDecomposed = wantsDecomposedErrors(settings.decoder, runtime);
    const whole = isDecomposed ? decomposedProblem(problem) : checkProblem(problem);
    super(whole);
    this.roundSizes = findRoundSizes(problem, this.syndromeSize, settings.syndromesPerRound);
    const isReweighted = settings.errorRate !== undefined || settings.errorRateVec !== undefined;
    const cutter = new WindowCutter(
      isReweighted ? { ...whole, priors: choosePriors(this, settings), jointErrors: undefined } : whole,
    );
    try {
      for (const span of planSpans(this.roundSizes, settings.windowSize, settings.stepSize)) {
        this.#addStage(cutter.cut(span), settings.decoder, runtime);
      }
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  openStream(): RoundStream {
    return new WindowStream(this, this.#stages, this.#reach);
  }

  decode(syndrome: ArrayLike<number>): DecoderResult {
    return runSteps(this.#feed(syndrome));
  }

  /** A shot may be long, so the event loop gets its turn between rounds. */
  override async decodeBatchAsync(
    syndromes: readonly ArrayLike<number>[],
    options?: JobOptions,
  ): Promise<DecoderResult[]> {
    const shots = this.packSyndromes(syndromes);
    return runDecodingJob("decodeBatchAsync", options, async (job) => {
      const results: DecoderResult[] = [];
      while (results.length < shots.count) {
        results.push(await runStepsAsync(this.#feed(shots.row(results.length)), job));
        job.onProgress(results.length / shots.count);
      }
      return results;
    });
  }

  override predictObservables(shots: PackedShots): PackedShots {
    this.checkShots(shots);
    const batch = new WindowBatch(shots, this.observables.rows);
    for (const stage of this.#stages) batch.commit(stage, stage.decoder.predictObservables(batch.syndromesOf(stage)));
    return batch.predictions;
  }

  override async predictObservablesAsync(shots: PackedShots, options?: JobOptions): Promise<PackedShots> {
    this.checkShots(shots);
    const batch = new WindowBatch(shots, this.observables.rows);
    return runDecodingJob("predictObservablesAsync", options, async ({ signal, onProgress }) => {
      for (const [index, stage] of this.#stages.entries()) {
        batch.commit(stage, await stage.decoder.predictObservablesAsync(batch.syndromesOf(stage), { signal }));
        onProgress((index + 1) / this.#stages.length);
      }
      return batch.predictions;
    });
  }

  override dispose(): void {
    for (const { release } of this.#inner.values()) release();
    this.#inner.clear();
  }

  /** Pauses after each round. */
  *#feed(syndrome: ArrayLike<number>): Steps<DecoderResult> {
    const bits = this.hardSyndrome(syndrome);
    const stream = this.openStream();
    const result = new Uint8Array(this.blockSize);
    let start = 0;
    for (const size of this.roundSizes) {
      for (const column of stream.push(bits.subarray(start, start + size))) result[column] = 1;
      start += size;
      yield PAUSE;
    }
    return { converged: stream.converged, result };
  }

  #addStage({ problem, ...window }: Window, choice: DecoderChoice, runtime: Runtime): void {
    const key = fingerprint(problem);
    const inner = this.#inner.get(key) ?? decoders.in(runtime).resolve(choice, problem);
    this.#inner.set(key, inner);
    if (inner.instance.blockSize !== problem.checks.columns) {
      throw new KetworkError("UNSUPPORTED", `The decoder "${inner.name}" does not keep the columns that it is given.`);
    }
    this.#stages.push({ ...window, decoder: inner.instance });
    const lastFlipped = window.settled + problem.observables.rows - this.observables.rows;
    this.#reach = Math.max(this.#reach, window.end - window.start, lastFlipped - window.start);
  }
}
