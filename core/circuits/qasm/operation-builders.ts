import type { GateName } from "../gates.js";
import type { Control, GateOperation } from "../operations.js";

const NO_CONTROLS: readonly Control[] = [];

export function gate(
  name: GateName,
  angles: readonly number[],
  targets: readonly number[],
  controls = NO_CONTROLS,
): GateOperation {
  return { kind: "gate", name, angles, targets, controls };
}

export function closedControls(qubits: readonly number[]): readonly Control[] {
  return qubits.length === 0 ? NO_CONTROLS : qubits.map((qubit) => ({ qubit, value: 1 }));
}
