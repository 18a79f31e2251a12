import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { observe, parseOperator, parseQasm, sample } from "ketwork";
import { type PythonPeer, type Row, timed, within } from "../frame/row.js";
import { fourierCircuit, qasmProgram, randomCircuit } from "../inputs/circuits.js";
import { range } from "../inputs/random.js";

function aer(maxBond?: number): PythonPeer {
  const limit = maxBond === undefined ? {} : { matrix_product_state_max_bond_dimension: maxBond };
  // Aer guesses at its memory from the gates alone, and would refuse circuits that it can run.
  const settings = { method: "matrix_product_state", max_memory_mb: -1, ...limit };
  return { label: "Qiskit Aer", module: "peer_circuits", function: "aer", settings };
}

/** `tolerance` allows for two simulators that truncate in different orders. */
function observeRow(
  name: string,
  qasm: string,
  maxBond?: number,
  tolerance = 1e-6,
): Row<{ file: string; observe: string }, number> {
  return {
    name,
    prepare(folder) {
      const file = join(folder, "circuit.qasm");
      writeFileSync(file, qasm);
      return { file, observe: "1 Z0 + 0.5 X10 X11 - 0.75 Y6 Z13 + 1 Z15" };
    },
    measure(job) {
      const [circuit, operator] = [parseQasm(readFileSync(job.file)), parseOperator(job.observe)];
      return timed(() => observe(circuit, operator, { backend: { name: "mps", maxBond } }).expectation);
    },
    peers: [aer(maxBond)],
    agree: within(tolerance),
  };
}

/** Trotter steps of the Heisenberg chain from alternating spins. Its gates have full rank. */
function heisenbergCircuit(numQubits: number, steps: number): string {
  const flips = range(numQubits / 2).map((pair) => `x q[${2 * pair}];`);
  const couple = (left: number): string[] =>
    ["rxx", "ryy", "rzz"].map((gate) => `${gate}(0.2) q[${left}],q[${left + 1}];`);
  const layer = (parity: number): string[] =>
    range(numQubits - 1)
      .filter((left) => left % 2 === parity % 2)
      .flatMap(couple);
  const ryy = "gate ryy(t) a,b { sdg a; sdg b; rxx(t) a,b; s a; s b; }";
  return qasmProgram(numQubits, [ryy, ...flips, ...range(2 * steps).flatMap(layer)]);
}

const shareOfOnes = (counts: Record<string, number>): number => {
  const entries = Object.entries(counts);
  const ones = entries.reduce((sum, [bits, count]) => sum + count * bits.replaceAll("0", "").length, 0);
  return ones / entries.reduce((sum, [bits, count]) => sum + count * bits.length, 0);
};

const shots: Row<{ file: string; shots: number }, Record<string, number>> = {
  name: "brickwork, 60 qubits, depth 8, 10,000 shots",
  prepare(folder) {
    const file = join(folder, "circuit.qasm");
    writeFileSync(file, randomCircuit(1, 60, 16));
    return { file, shots: 10_000 };
  },
  measure(job) {
    const circuit = parseQasm(readFileSync(job.file));
    return timed(() => sample(circuit, { backend: "mps", shots: job.shots }).toJSON());
  },
  peers: [aer()],
  agree: (ours, theirs) => within(0.005)(shareOfOnes(ours), shareOfOnes(theirs)),
};

// On a grid of one row, half of the layers have no cz.
export default [
  observeRow("brickwork, 40 qubits, depth 14, exact", randomCircuit(1, 40, 28)),
  observeRow("Heisenberg chain, 32 qubits, 16 steps, bond 64", heisenbergCircuit(32, 16), 64, 1e-3),
  observeRow("grid of 4 x 5 qubits, depth 6, exact", randomCircuit(5, 4, 6)),
  observeRow("QFT, 16 qubits, exact", fourierCircuit(16)),
  shots,
];
