import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { channels, NoiseModel, observe, parseOperator, parseQasm, sample } from "ketwork";
import { type PythonPeer, type Row, sameCounts, timed, within } from "../frame/row.js";
import { feedbackCircuit, ladderCircuit } from "../inputs/noisy-circuits.js";

interface Rule {
  readonly gate: string;
  readonly channel: "depolarizing" | "depolarizing2" | "amplitudeDamping";
  readonly p: number;
}

interface Job {
  readonly file: string;
  readonly noise?: readonly Rule[];
}

const AER = { label: "Qiskit Aer", module: "peer_circuits", function: "aer" };
const BRANCHING_AER: PythonPeer = { ...AER, settings: { shot_branching_enable: true } };
const OBSERVABLE = "1 Z0 + 0.5 X5 X6 - 0.75 Y3 Z10";

const ON_PAIRS: Rule = { gate: "cx", channel: "depolarizing2", p: 0.01 };
const DEPOLARIZED: readonly Rule[] = [{ gate: "ry", channel: "depolarizing", p: 0.001 }, ON_PAIRS];
// Aer 0.18.4 ignored damping on rz in these circuits.
const DAMPED: readonly Rule[] = [{ gate: "ry", channel: "amplitudeDamping", p: 0.002 }, ON_PAIRS];

function prepare(folder: string, qasm: string, noise: readonly Rule[] | undefined): Job {
  const file = join(folder, "noisy.qasm");
  writeFileSync(file, qasm);
  return { file, noise };
}

function modelOf({ noise }: Job): NoiseModel | undefined {
  return noise?.reduce((model, { gate, channel, p }) => model.add(gate, channels[channel](p)), new NoiseModel());
}

function exactRow(name: string, qasm: string, rules: readonly Rule[]): Row<Job, number> {
  return {
    name,
    prepare: (folder) => ({ ...prepare(folder, qasm, rules), observe: OBSERVABLE }),
    measure(job) {
      const [circuit, operator, noise] = [parseQasm(readFileSync(job.file)), parseOperator(OBSERVABLE), modelOf(job)];
      return timed(() => observe(circuit, operator, { backend: "density-matrix", noise }).expectation);
    },
    peers: [{ ...AER, settings: { method: "density_matrix" } }],
    agree: within(1e-10),
  };
}

function shotsRow(
  name: string,
  qasm: string,
  shots: number,
  rules?: readonly Rule[],
): Row<Job, Record<string, number>> {
  return {
    name,
    prepare: (folder) => ({ ...prepare(folder, qasm, rules), shots }),
    measure(job) {
      const [circuit, noise] = [parseQasm(readFileSync(job.file)), modelOf(job)];
      return timed(() => sample(circuit, { backend: "statevector", noise, shots }).toJSON());
    },
    peers: [BRANCHING_AER],
    agree: sameCounts,
  };
}

export default [
  exactRow("density matrix, 12 qubits, depolarized", ladderCircuit(12, 8), DEPOLARIZED),
  exactRow("density matrix, 11 qubits, damped", ladderCircuit(11, 12), DAMPED),
  shotsRow("1,000 trajectories, 16 qubits, depolarized", ladderCircuit(16, 6), 1000, DEPOLARIZED),
  shotsRow("1,000 trajectories, 14 qubits, damped", ladderCircuit(14, 12), 1000, DAMPED),
  shotsRow("feedback, 16 qubits, 4,000 shots", feedbackCircuit(16, 6), 4000),
];
