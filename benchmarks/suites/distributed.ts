// It needs Open MPI. Two ranks share the threads that the one process has.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runOnRanks } from "../frame/ranks.js";
import { type Measurement, type Row, within } from "../frame/row.js";
import { fourierCircuit, qaoaCircuit, randomCircuit } from "../inputs/circuits.js";

function measureOn(ranks: number | undefined, path: string): Measurement<number> {
  const backend = ranks === undefined ? ["statevector"] : ["distributed", "--option", "device=cpu"];
  const args = [path, "--observe", "Z0 + 0.5 X12 X13 - 0.75 Y22 Z23", "--backend", ...backend];
  const { seconds, expectation } = runOnRanks(args, { ranks, threads: 2 / (ranks ?? 1) });
  return { seconds, value: expectation };
}

function row(name: string, circuit: () => string): Row<string, number> {
  return {
    name: `${name}, 2 ranks`,
    threads: 2,
    prepare(folder) {
      const path = join(folder, "circuit.qasm");
      writeFileSync(path, circuit());
      return path;
    },
    measure: (path) => measureOn(2, path),
    peers: [{ label: "one process", measure: (path) => measureOn(undefined, path) }],
    agree: within(1e-10),
  };
}

export default [
  row("random, 24 qubits, depth 20", () => randomCircuit(4, 6, 20)),
  row("random, 25 qubits, depth 24", () => randomCircuit(5, 5, 24)),
  row("QFT, 25 qubits", () => fourierCircuit(25)),
  row("QAOA, 24 qubits, 6 rounds", () => qaoaCircuit(24, 6)),
];
