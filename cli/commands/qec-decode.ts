import { stat } from "node:fs/promises";
import { Command } from "commander";
import { type JobControl, KetworkError } from "../../registry/entries/index.js";
import {
  type Decoder,
  decoders,
  encodeShots,
  PackedShots,
  parseDem,
  readShots,
  type ShotFormat,
} from "../../registry/entries/qec.js";
import { readBytes, writeWhole } from "../../registry/files.js";
import { chooseDecoder } from "../decoder-choice.js";
import { type Invocation, withAction } from "../invocation.js";
import { shotFormatOption } from "../shot-format.js";
import { stopwatch } from "../stopwatch.js";

interface DecodeFlags {
  readonly dem: string;
  readonly in: string;
  readonly format: ShotFormat;
  readonly decoder: string;
  readonly obsIn?: string;
  readonly out?: string;
}

interface Tally {
  shots: number;
  mistakes?: number;
}

/** The true observables, handed out in step with the predictions, whatever the size of the file's own batches. */
class TrueFlips {
  readonly #batches: AsyncGenerator<PackedShots>;
  #unused = new PackedShots(0, 0);

  constructor(path: string, format: ShotFormat, width: number) {
    this.#batches = readShots(path, { format, width, kind: "observables" });
  }

  async countMistakes(predictions: PackedShots): Promise<number> {
    let mistakes = 0;
    for (let done = 0; done < predictions.count; ) {
      if (!(await this.hasMore())) throw new KetworkError("PARSE_ERROR", "--obs-in has fewer shots than --in.");
      const count = Math.min(this.#unused.count, predictions.count - done);
      mistakes += predictions.slice(done, done + count).countDifferences(this.#unused.slice(0, count));
      this.#unused = this.#unused.slice(count, this.#unused.count);
      done += count;
    }
    return mistakes;
  }

  async hasMore(): Promise<boolean> {
    if (this.#unused.count === 0) this.#unused = (await this.#batches.next()).value ?? this.#unused;
    return this.#unused.count > 0;
  }
}

/** For the progress bar. The size of a `dets` file, or of a pipe, does not tell. */
async function estimateShots({ in: path, format }: DecodeFlags, width: number): Promise<number> {
  const bytes = format === "dets" ? 0 : ((await stat(path).catch(() => undefined))?.size ?? 0);
  return bytes / (format === "b8" ? Math.ceil(width / 8) : width + 1) || Infinity;
}

async function* predictions(
  decoder: Decoder,
  flags: DecodeFlags,
  tally: Tally,
  control: JobControl,
): AsyncGenerator<Uint8Array> {
  const { format, obsIn } = flags;
  const truth = obsIn === undefined ? undefined : new TrueFlips(obsIn, format, decoder.observables.rows);
  const expected = await estimateShots(flags, decoder.syndromeSize);
  for await (const shots of readShots(flags.in, { format, width: decoder.syndromeSize })) {
    const onProgress = (share: number) =>
      control.onProgress?.(Math.min((tally.shots + share * shots.count) / expected, 1));
    const predicted = await decoder.predictObservablesAsync(shots, { signal: control.signal, onProgress });
    tally.shots += shots.count;
    if (truth) tally.mistakes = (tally.mistakes ?? 0) + (await truth.countMistakes(predicted));
    yield encodeShots(predicted, format, "observables");
  }
  if (await truth?.hasMore()) throw new KetworkError("PARSE_ERROR", "--obs-in has more shots than --in.");
}

async function decodeFile(invocation: Invocation<DecodeFlags>): Promise<void> {
  const { flags } = invocation;
  const model = parseDem(await readBytes(flags.dem));
  if (model.numDetectors === 0) invocation.warn(`"${flags.dem}" has no detectors.`);
  const { instance, release } = decoders.resolve(chooseDecoder(invocation), model);
  const tally: Tally = { shots: 0, mistakes: flags.obsIn === undefined ? undefined : 0 };
  const elapsed = stopwatch();
  await invocation
    .watch("Decoding", async (control) => {
      const pieces = predictions(instance, flags, tally, control);
      if (flags.out !== undefined) await writeWhole(flags.out, pieces);
      else for await (const _ of pieces);
    })
    .finally(release);
  if (tally.shots === 0) invocation.warn(`"${flags.in}" holds no shots.`);
  invocation.print({ ...tally, seconds: elapsed() }, ({ shots, mistakes, seconds }) => {
    const outcome = mistakes === undefined ? "" : `, with ${mistakes} mistakes`;
    return `Decoded ${shots} shots in ${seconds.toPrecision(3)} s${outcome}.`;
  });
}

export function qecDecodeCommand(): Command {
  const command = new Command("decode")
    .description("predict each shot's observables from its detection events")
    .requiredOption("--dem <file>", "the detector error model")
    .requiredOption("--in <file>", "the detection events")
    .addOption(shotFormatOption())
    .requiredOption("--decoder <name>", "such as matching or qldpc; see `ketwork plugins decoders`")
    .option("--obs-in <file>", "the true observables, to count mistakes against")
    .option("--out <file>", "write the predicted observables here");
  return withAction<DecodeFlags>(command, { hasPlugin: true, run: decodeFile });
}
