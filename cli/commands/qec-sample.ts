import { Command, Option } from "commander";
import { KetworkError } from "../../registry/entries/index.js";
import {
  parseDem,
  parseStim,
  type SamplerOptions,
  type ShotFormat,
  sampleToFiles,
} from "../../registry/entries/qec.js";
import { readBytes } from "../../registry/files.js";
import { wholeNumber } from "../flags.js";
import { withAction } from "../invocation.js";
import { shotFormatOption } from "../shot-format.js";
import { stopwatch } from "../stopwatch.js";

interface SampleFlags {
  readonly circuit?: string;
  readonly dem?: string;
  readonly shots: number;
  readonly out: string;
  readonly obsOut?: string;
  readonly format: ShotFormat;
  readonly device?: SamplerOptions["device"];
}

async function readSource({ circuit, dem }: SampleFlags) {
  if (circuit !== undefined) return parseStim(await readBytes(circuit));
  if (dem !== undefined) return parseDem(await readBytes(dem));
  throw new KetworkError("INVALID_OPTION", "Give --circuit or --dem to sample from.");
}

export function qecSampleCommand(): Command {
  const command = new Command("sample")
    .description("sample the detectors and observables of a circuit or an error model")
    .option("--circuit <file>", "the circuit, in Stim's format")
    .addOption(new Option("--dem <file>", "an error model, in place of a circuit").conflicts("circuit"))
    .requiredOption("--shots <n>", "how many shots", wholeNumber(0))
    .requiredOption("--out <file>", "where to write the detection events")
    .option("--obs-out <file>", "where to write the flips of the observables")
    .addOption(shotFormatOption())
    .addOption(new Option("--device <name>", "where to sample a circuit").choices(["auto", "cpu", "cuda"]));

  return withAction<SampleFlags>(command, {
    hasPlugin: false,
    async run(invocation) {
      const { shots, out, obsOut, format, seed, device } = invocation.flags;
      const source = await readSource(invocation.flags);
      if (source.numDetectors + source.numObservables === 0) {
        invocation.warn("The input has no detectors and no observables, so every shot is empty.");
      }
      const elapsed = stopwatch();
      await invocation.watch("Sampling", (control) =>
        sampleToFiles(source, { shots, detections: out, observables: obsOut, format, seed, device, ...control }),
      );
      const seconds = elapsed();
      invocation.print(
        { shots, detectors: source.numDetectors, observables: source.numObservables, seconds },
        ({ detectors }) => `Wrote ${shots} shots of ${detectors} detectors to ${out}.`,
      );
    },
  });
}
