import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type CodeChoice, demFromCircuit, memoryCircuit, parseDem, parseStim, sampleToFiles } from "ketwork/qec";
import { type Row, sameRate, timed, within } from "../frame/row.js";

interface Memory {
  readonly name: string;
  readonly code: CodeChoice;
  readonly rounds: number;
  readonly noise: number;
}

function saved(folder: string, { code, rounds, noise }: Memory): string {
  const file = join(folder, "memory.stim");
  writeFileSync(file, String(memoryCircuit(code, { rounds, noise })));
  return file;
}

function sampleRow(
  memory: Memory,
  shots: number,
): Row<{ circuit: string; detections: string; observables: string }, number> {
  return {
    name: `sample to a file, ${memory.name}, ${shots.toLocaleString("en")} shots`,
    threads: 1,
    prepare: (folder) => ({
      circuit: saved(folder, memory),
      detections: join(folder, "detections"),
      observables: join(folder, "observables"),
      shots,
    }),
    async measure({ circuit: file, detections, observables }) {
      const circuit = parseStim(readFileSync(file));
      const { seconds } = await timed(() => sampleToFiles(circuit, { shots, detections, observables, device: "cpu" }));
      const value = readFileSync(observables).reduce((sum, flip) => sum + flip, 0);
      return { seconds, value };
    },
    peers: [{ label: "Stim", module: "peer_stim", function: "sample" }],
    agree: (ours, theirs) => sameRate(ours, theirs, shots),
  };
}

function modelRow(memory: Memory, decompose: boolean): Row<{ circuit: string; model: string }, number> {
  return {
    name: `circuit to model, ${memory.name}`,
    threads: 1,
    prepare: (folder) => ({ circuit: saved(folder, memory), model: join(folder, "memory.dem"), decompose }),
    async measure(job) {
      const circuit = parseStim(readFileSync(job.circuit));
      const { seconds } = await timed(() => writeFileSync(job.model, demFromCircuit(circuit, { decompose }).toBytes()));
      const { probabilities } = parseDem(readFileSync(job.model)).flatErrors();
      return { seconds, value: probabilities.reduce((sum, chance) => sum + Math.log1p(-2 * chance), 0) };
    },
    peers: [{ label: "Stim", module: "peer_stim", function: "analyse" }],
    agree: within(1e-6),
  };
}

function surface(distance: number, noise: number): Memory {
  return { name: `surface ${distance} at ${noise}`, code: { name: "surface", distance }, rounds: distance, noise };
}

const bicycle = { name: "[[144,12,12]] at 0.001", code: "bivariate-bicycle", rounds: 12, noise: 0.001 };

export default [
  sampleRow(surface(11, 0.005), 200_000),
  sampleRow(surface(25, 0.001), 50_000),
  modelRow(surface(11, 0.005), true),
  modelRow(surface(25, 0.001), true),
  modelRow(bicycle, false),
];
