import { kernel, parseOperator } from "ketwork";
import { observeGradient } from "ketwork/solvers";
import { type Row, timed, within } from "../frame/row.js";
import { regularGraph } from "../inputs/circuits.js";
import { range, seededUniform } from "../inputs/random.js";

type Step =
  | { readonly gate: "h" | "cx"; readonly qubits: number[] }
  | { readonly gate: "rx" | "ry" | "rz" | "rzz"; readonly qubits: number[]; readonly parameter: number };

interface GradientJob {
  readonly qubits: number;
  readonly ansatz: readonly Step[];
  readonly hamiltonian: string;
  readonly parameters: number[];
}

const QUBITS = 20;
const LAYERS = 4;
const chain = range(QUBITS - 1).map((qubit) => [qubit, qubit + 1]);
const edges = regularGraph(QUBITS);

const layered = range(LAYERS).flatMap((layer): Step[] => [
  ...range(2 * QUBITS).map(
    (n): Step => ({ gate: n % 2 ? "rz" : "ry", qubits: [n >> 1], parameter: 2 * QUBITS * layer + n }),
  ),
  ...chain.map((qubits): Step => ({ gate: "cx", qubits })),
]);

const rounds = range(LAYERS).flatMap((layer): Step[] => [
  ...edges.map((edge): Step => ({ gate: "rzz", qubits: [...edge], parameter: 2 * layer })),
  ...range(QUBITS).map((qubit): Step => ({ gate: "rx", qubits: [qubit], parameter: 2 * layer + 1 })),
]);

const ansatzOf = ({ qubits, ansatz }: GradientJob) =>
  kernel((k, x: number[]) => {
    k.qubits(qubits);
    for (const step of ansatz) {
      const [first, second] = step.qubits;
      if (step.gate === "rzz") k.rzz(x[step.parameter], first, second);
      else if ("parameter" in step) k[step.gate](x[step.parameter], first);
      else if (step.gate === "cx") k.cx(first, second);
      else k.h(first);
    }
  });

function gradientRow(name: string, ansatz: Step[], terms: string[], numParameters: number): Row<GradientJob, number[]> {
  const parameters = range(numParameters).map(seededUniform(1));
  return {
    name,
    prepare: () => ({ qubits: QUBITS, ansatz, hamiltonian: terms.join(" + "), parameters }),
    measure(job) {
      const [program, hamiltonian] = [ansatzOf(job), parseOperator(job.hamiltonian)];
      return timed(async () => {
        const { expectation, gradient } = await observeGradient(program, hamiltonian, job.parameters);
        return [expectation, ...gradient];
      });
    },
    peers: [{ label: "PennyLane Lightning", module: "peer_solvers", function: "gradient" }],
    agree: within(1e-9),
  };
}

export default [
  gradientRow(
    "gradient, 20 qubits, 4 layers of ry, rz and cx",
    layered,
    chain.flatMap(([a, b]) => [`1 X${a} X${b}`, `1 Y${a} Y${b}`, `0.7 Z${a} Z${b}`]),
    2 * QUBITS * LAYERS,
  ),
  gradientRow(
    "gradient, 20 qubits, 4 rounds of QAOA",
    [...range(QUBITS).map((qubit): Step => ({ gate: "h", qubits: [qubit] })), ...rounds],
    edges.map(([a, b]) => `0.5 Z${a} Z${b}`),
    2 * LAYERS,
  ),
];
