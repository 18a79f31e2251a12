import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { kernel, observe, parseOperator, parseQasm, sample } from "ketwork";
import { type PythonPeer, type Row, sameCounts, timed, within } from "../frame/row.js";
import { fourierCircuit, ghzCircuit, qaoaCircuit, randomCircuit, regularGraph } from "../inputs/circuits.js";
import { range } from "../inputs/random.js";

// Fusing three qubits was the fastest setting of both.
const QSIM: PythonPeer = { label: "qsim (single)", module: "peer_circuits", function: "qsim", settings: { fused: 3 } };
const AER: PythonPeer = { label: "Qiskit Aer", module: "peer_circuits", function: "aer" };
const FUSED_AER: PythonPeer = { ...AER, settings: { fusion_max_qubit: 3 } };

function saved(folder: string, qasm: string): string {
  const file = join(folder, "circuit.qasm");
  writeFileSync(file, qasm);
  return file;
}

function observeRow(
  name: string,
  qasm: string,
  observable: string,
  precision: "single" | "double",
): Row<{ file: string; observe: string }, number> {
  return {
    name: `${name}, ${precision}`,
    prepare: (folder) => ({ file: saved(folder, qasm), observe: observable }),
    measure(job) {
      const [circuit, operator] = [parseQasm(readFileSync(job.file)), parseOperator(job.observe)];
      return timed(() => observe(circuit, operator, { backend: { name: "statevector", precision } }).expectation);
    },
    peers: precision === "single" ? [QSIM] : [QSIM, FUSED_AER],
    agree: within(2e-4),
  };
}

function sampleRow(name: string, qasm: string, shots: number): Row<{ file: string }, Record<string, number>> {
  return {
    name,
    prepare: (folder) => ({ file: saved(folder, qasm), shots }),
    measure(job) {
      const circuit = parseQasm(readFileSync(job.file));
      return timed(() => sample(circuit, { backend: "statevector", shots }).toJSON());
    },
    peers: [AER],
    agree: sameCounts,
  };
}

const ansatz = kernel((k, angles: number[]) => {
  const q = k.qubits(4);
  for (let layer = 0; layer < 2; layer++) {
    for (let n = 0; n < 4; n++) k.ry(angles[4 * layer + n], q[n]);
    for (let n = 0; n < 3; n++) k.cx(q[n], q[n + 1]);
  }
});

const smallCircuits: Row<{ calls: number; observe: string }, number> = {
  name: "10,000 observe calls on 4 qubits",
  prepare: () => ({ calls: 10_000, observe: "0.5 Z0 + 0.3 Z1 Z2 - 0.7 X0 X1 + 0.2 Y2 Y3 + 0.1 X0 Y1 Y2 X3" }),
  measure({ calls, observe: text }) {
    const operator = parseOperator(text);
    const offsets = range(8);
    const energy = (call: number) => observe(ansatz(offsets.map((n) => 0.001 * call + n)), operator).expectation;
    energy(0);
    return timed(() => range(calls).reduce((sum, call) => sum + energy(call), 0));
  },
  peers: [{ label: "CUDA-Q (qpp-cpu)", module: "peer_cudaq", function: "small_circuits" }],
  agree: within(1e-8),
};

const probe = (numQubits: number): string => `1 Z0 + 0.5 X10 X11 - 0.75 Y${numQubits - 2} Z${numQubits - 1}`;
const cutCost = regularGraph(24).map(([first, second]) => `0.5 Z${first} Z${second}`);

export default [
  observeRow("random, 20 qubits, depth 40", randomCircuit(4, 5, 40), probe(20), "single"),
  observeRow("random, 24 qubits, depth 20", randomCircuit(4, 6, 20), probe(24), "single"),
  observeRow("QFT, 25 qubits", fourierCircuit(25), probe(25), "single"),
  observeRow("QAOA, 24 qubits, 6 rounds", qaoaCircuit(24, 6), cutCost.join(" + "), "single"),
  observeRow("random, 20 qubits, depth 40", randomCircuit(4, 5, 40), probe(20), "double"),
  observeRow("random, 24 qubits, depth 20", randomCircuit(4, 6, 20), probe(24), "double"),
  sampleRow("random, 20 qubits, depth 40, 10,000 shots", randomCircuit(4, 5, 40), 10_000),
  sampleRow("GHZ, 25 qubits, a million shots", ghzCircuit(25), 1_000_000),
  smallCircuits,
];
