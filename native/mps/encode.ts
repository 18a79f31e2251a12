import type { ChainGate } from "../../core/tensornet/index.js";

export interface EncodedGates {
  /** For each gate: its form, how many targets and controls it has, the targets, and each control with its level. */
  readonly code: Uint32Array;
  /** Those of all the gates, one after another. */
  readonly numbers: Float64Array;
}

/** As `Gate::Form` in gate.h. */
const FORMS = { matrix: 0, rotation: 1, preparation: 2 } as const;

export function encodeGates(gates: readonly ChainGate[]): EncodedGates {
  const code: number[] = [];
  const numbers = new Float64Array(gates.reduce((count, gate) => count + gate.numbers.length, 0));
  let filled = 0;
  for (const gate of gates) {
    code.push(FORMS[gate.form], gate.targets.length, gate.controls.length);
    for (const target of gate.targets) code.push(target);
    for (const { qubit, value } of gate.controls) code.push(qubit, value);
    numbers.set(gate.numbers, filled);
    filled += gate.numbers.length;
  }
  return { code: Uint32Array.from(code), numbers };
}
