import { Command } from "commander";
import { demFromCircuitAsync, parseStim } from "../../registry/entries/qec.js";
import { readBytes, writeWhole } from "../../registry/files.js";
import { withAction } from "../invocation.js";
import { stopwatch } from "../stopwatch.js";

interface DemFlags {
  readonly circuit: string;
  readonly out: string;
  readonly decompose?: boolean;
  readonly approximateDisjoint?: boolean;
}

export function qecDemCommand(): Command {
  const command = new Command("dem")
    .description("write the detector error model of a circuit")
    .requiredOption("--circuit <file>", "the circuit, in Stim's format")
    .requiredOption("--out <file>", "where to write the model, in the .dem format")
    .option("--decompose", "split errors into parts that flip at most two detectors, for matching")
    .option("--approximate-disjoint", "treat the disjoint cases of a channel as independent errors");

  return withAction<DemFlags>(command, {
    hasPlugin: false,
    async run(invocation) {
      const { out, decompose, approximateDisjoint } = invocation.flags;
      const circuit = parseStim(await readBytes(invocation.flags.circuit));
      if (circuit.numDetectors + circuit.numObservables === 0) {
        invocation.warn("The circuit has no detectors and no observables, so its model is empty.");
      }
      const elapsed = stopwatch();
      const model = await invocation.watch("Analysing", (control) =>
        demFromCircuitAsync(circuit, { decompose, approximateDisjoint, ...control }),
      );
      await writeWhole(out, model.toBytes());
      const seconds = elapsed();
      invocation.print(
        { detectors: model.numDetectors, observables: model.numObservables, errors: model.numErrors, seconds },
        ({ errors, detectors, observables }) =>
          `Wrote ${errors} errors on ${detectors} detectors and ${observables} observables to ${out}.`,
      );
    },
  });
}
