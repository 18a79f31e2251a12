import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  type CodeChoice,
  createSampler,
  type Decoder,
  demFromCircuit,
  getDecoder,
  memoryCircuit,
  PackedShots,
  parseDem,
} from "ketwork/qec";
import { type Measurement, type PythonPeer, type Row, sameRate, timed } from "../frame/row.js";

interface Experiment {
  readonly label: string;
  readonly code: CodeChoice;
  readonly rounds: number;
  readonly noise: number;
  /** The bicycle codes are decoded from their Z stabilizers alone, as is usual. */
  readonly detectors: "all" | "z";
  readonly shots: number;
}

interface Job {
  readonly folder: string;
  readonly shots: number;
  readonly decoder: string;
  readonly options: Record<string, unknown>;
  /** One `decode` call for each shot, and no batch. */
  readonly oneByOne: boolean;
}

const PYMATCHING: PythonPeer = { label: "PyMatching", module: "peer_decoders", function: "pymatching" };
const LDPC: PythonPeer = { label: "ldpc", module: "peer_decoders", function: "ldpc" };

function surface(distance: number, noise: number, shots: number): Experiment {
  const code = { name: "surface", distance };
  return { label: `surface d = ${distance}, p = ${noise}`, code, rounds: distance, noise, detectors: "all", shots };
}

function bicycle(qubits: number, distance: number, shots: number): Experiment {
  const code = { name: "bivariate-bicycle", distance };
  return { label: `bicycle ${qubits}, p = 0.003`, code, rounds: distance, noise: 0.003, detectors: "z", shots };
}

function writeInputs({ code, rounds, noise, detectors, shots }: Experiment, folder: string): void {
  const circuit = memoryCircuit(code, { rounds, noise, detectors });
  const { detections, observables } = createSampler(circuit, { seed: 1 }).sample(shots);
  writeFileSync(join(folder, "model.dem"), demFromCircuit(circuit, { decompose: detectors === "all" }).toBytes());
  writeFileSync(join(folder, "detections.b8"), detections.data);
  writeFileSync(join(folder, "flips.b8"), observables.data);
}

/** Only the calls are timed, and not what is done with their answers. */
function decodeOneByOne(decoder: Decoder, shots: PackedShots, flips: PackedShots): Measurement<number> {
  let seconds = 0;
  const predictions = Array.from({ length: shots.count }, (_, shot) => {
    const syndrome = shots.row(shot);
    const start = performance.now();
    const { result } = decoder.decode(syndrome);
    seconds += (performance.now() - start) / 1000;
    return decoder.observables.multiply(result);
  });
  return { seconds, value: PackedShots.from(predictions).countDifferences(flips) };
}

function row(
  method: string,
  experiment: Experiment,
  name: string,
  options: Job["options"],
  oneByOne = false,
): Row<Job, number> {
  const { label, shots } = experiment;
  return {
    name: `${method}, ${label}, ${shots} ${oneByOne ? "single calls" : "shots"}`,
    threads: 1,
    prepare(folder) {
      writeInputs(experiment, folder);
      return { folder, shots, decoder: name, options, oneByOne };
    },
    measure({ folder }) {
      const read = (file: string) => readFileSync(join(folder, file));
      const decoder = getDecoder(name, parseDem(read("model.dem")), options);
      const detections = new PackedShots(shots, decoder.syndromeSize, read("detections.b8"));
      const flips = new PackedShots(shots, decoder.observables.rows, read("flips.b8"));
      if (oneByOne) return decodeOneByOne(decoder, detections, flips);
      return timed(() => decoder.predictObservables(detections).countDifferences(flips));
    },
    peers: [name === "matching" ? PYMATCHING : LDPC],
    agree: (ours, theirs) => sameRate(ours, theirs, shots),
  };
}

const sumProduct = { bpMethod: "sum-product", maxIterations: 20, useOsd: true, osdMethod: 1 };
const minSum = { bpMethod: "min-sum", scaleFactor: 0.8, maxIterations: 50, useOsd: true, osdMethod: 1 };

export default [
  row("matching", surface(11, 0.001, 40_000), "matching", {}),
  row("matching", surface(13, 0.006, 3000), "matching", {}),
  row("correlated matching", surface(13, 0.006, 3000), "matching", { correlated: true }),
  row("matching", surface(11, 0.001, 10_000), "matching", {}, true),
  row("sum-product + OSD-0", bicycle(72, 6, 400), "qldpc", sumProduct),
  row("min-sum + OSD sweep 7", bicycle(72, 6, 400), "qldpc", { ...minSum, osdMethod: 3, osdOrder: 7 }),
  row("min-sum + OSD-0", bicycle(144, 12, 100), "qldpc", minSum),
  row("min-sum + OSD-0", bicycle(72, 6, 400), "qldpc", minSum, true),
];
