import { type GateName, gates } from "../../gates.js";
import type { GateOperation, Operation } from "../../operations.js";
import { closedControls, gate } from "../operation-builders.js";

/** Anything that a program can call as a gate. */
export interface Callable {
  readonly numAngles: number;
  readonly numQubits: number;
  /** The fewest steps that one call takes. */
  readonly cost: number;
  /** How many definitions deep a call goes. */
  readonly depth: number;
  expand(angles: readonly number[], qubits: readonly number[]): readonly Operation[];
}

function callable(numAngles: number, numQubits: number, expand: Callable["expand"]): Callable {
  return { numAngles, numQubits, cost: 1, depth: 0, expand };
}

/** A gate of the table, whose first `numControls` operands are controls. */
function tableGate(name: GateName, numControls = 0): Callable {
  const { numAngles, numTargets } = gates[name];
  return callable(numAngles, numControls + numTargets, (angles, qubits) => [
    gate(name, angles, qubits.slice(numControls), closedControls(qubits.slice(0, numControls))),
  ]);
}

const { PI } = Math;

const controlledU = callable(4, 2, ([theta, phi, lambda, phase], [control, target]) => {
  const turn = gate("u", [theta, phi, lambda], [target], closedControls([control]));
  return phase === 0 ? [turn] : [gate("p", [phase], [control]), turn];
});

/** Where the other controls are 1, the last one chooses between Z and Y on the target. */
function relativePhaseToffoli(qubits: readonly number[]): GateOperation[] {
  const [controls, target] = [qubits.slice(0, -1), qubits.slice(-1)];
  const lastOpen = [
    ...closedControls(controls.slice(0, -1)),
    { qubit: controls[controls.length - 1], value: 0 as const },
  ];
  return [gate("z", [], target, lastOpen), gate("y", [], target, closedControls(controls))];
}

const controlledNames: readonly GateName[] = ["x", "y", "z", "h", "sx", "rx", "ry", "rz", "p", "swap"];

/** qelib1.inc as Qiskit extends it, and stdgates.inc. Each gate has Qiskit's matrix, global phase included. */
export const library: ReadonlyMap<string, Callable> = new Map([
  ...(Object.keys(gates) as GateName[]).map((name) => [name, tableGate(name)] as const),
  ...controlledNames.map((name) => [`c${name}`, tableGate(name, 1)] as const),
  ...Object.entries({
    U: tableGate("u"),
    u3: tableGate("u"),
    u2: callable(2, 1, (angles, qubits) => [gate("u", [PI / 2, ...angles], qubits)]),
    u1: tableGate("p"),
    phase: tableGate("p"),
    u0: callable(1, 1, (_, qubits) => [gate("id", [], qubits)]),
    delay: callable(1, 1, () => []),
    CX: tableGate("x", 1),
    cu1: tableGate("p", 1),
    cphase: tableGate("p", 1),
    cu3: tableGate("u", 1),
    cu: controlledU,
    ccx: tableGate("x", 2),
    c3x: tableGate("x", 3),
    c4x: tableGate("x", 4),
    c3sqrtx: tableGate("sx", 3),
    rccx: callable(0, 3, (_, qubits) => relativePhaseToffoli(qubits)),
    rc3x: callable(0, 4, (_, qubits) => [
      ...relativePhaseToffoli(qubits),
      gate("s", [], [qubits[1]], closedControls([qubits[0]])),
    ]),
  }),
]);
