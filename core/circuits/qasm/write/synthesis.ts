import { type Complex, complex, conjugate, multiplyComplex } from "../../../math/complex.js";
import type { Control, GateOperation, InitializeOperation, UnitaryOperation } from "../../operations.js";
import { limits, overLimit } from "../limits.js";
import { adjoint, fromInterleaved, type Matrix, mixRows, modulus, phase } from "../linear/matrix.js";
import { gate } from "../operation-builders.js";

/** An entry this small is what rounding left of a zero. */
const NEGLIGIBLE = 1e-15;

/** A 2 x 2 unitary as a phase times `u`. */
function oneQubitGates(matrix: Matrix, target: number, controls: readonly Control[]): GateOperation[] {
  const [[a, b], [c, d]] = matrix;
  const globalPhase = phase(a);
  const phi = phase(c) - globalPhase;
  // The phase of a tiny entry is noise, so λ comes from the larger of the two that hold it.
  const lambda = modulus(a) > modulus(c) ? phase(d) - phase(c) : phase(complex(-b.re, -b.im)) - globalPhase;
  const turn = gate("u", [2 * Math.atan2(modulus(c), modulus(a)), phi, lambda], [target], controls);
  return [turn, ...phaseGates(globalPhase, controls)];
}

function phaseGates(angle: number, controls: readonly Control[]): GateOperation[] {
  return Math.abs(angle) < NEGLIGIBLE ? [] : [gate("gphase", [angle], [], controls)];
}

/** The rotation that takes (kept, cleared) to (their norm, 0). */
function givens(kept: Complex, cleared: Complex): Matrix {
  const scale = 1 / Math.hypot(modulus(kept), modulus(cleared));
  const [a, b] = [kept, cleared].map((entry) => multiplyComplex(entry, complex(scale)));
  return [
    [conjugate(a), conjugate(b)],
    [complex(-b.re, -b.im), a],
  ];
}

/**
 * Gates whose first columns are those of `columns`; `qubits[0]` is the least significant. Each column is cleared from
 * the bottom in Gray-code order, in which neighbouring rows differ in one qubit. So each rotation is a one-qubit gate
 * that the other qubits control.
 */
function synthesize(columns: Matrix, qubits: readonly number[], outer: readonly Control[]): GateOperation[] {
  const gray = (position: number) => position ^ (position >> 1);
  const controlsOn = (row: number, except?: number) =>
    outer.concat(
      qubits.flatMap((qubit, place) => (place === except ? [] : { qubit, value: (row >> place) & 1 ? 1 : 0 })),
    );
  const lastFirst: GateOperation[] = [];
  for (let position = 0; position < columns[0].length; position++) {
    const column = gray(position);
    for (let below = columns.length - 1; below > position; below--) {
      const [kept, cleared] = [gray(below - 1), gray(below)];
      if (modulus(columns[cleared][column]) < NEGLIGIBLE) continue;
      const rotation = givens(columns[kept][column], columns[cleared][column]);
      mixRows(columns, [kept, cleared], rotation);
      const undo = adjoint(rotation);
      const block = kept < cleared ? undo : undo.map((row) => row.toReversed()).reverse();
      const place = Math.log2(kept ^ cleared);
      lastFirst.push(...oneQubitGates(block, qubits[place], controlsOn(kept, place)));
    }
    lastFirst.push(...phaseGates(phase(columns[column][column]), controlsOn(column)));
  }
  return lastFirst.reverse();
}

export function unitaryGates({ name, matrix, targets, controls }: UnitaryOperation): GateOperation[] {
  if (targets.length > limits.writtenUnitaryQubits) {
    throw overLimit(`The number of qubits of the custom unitary "${name}"`, limits.writtenUnitaryQubits);
  }
  if (targets.length === 1) return oneQubitGates(fromInterleaved(matrix), targets[0], controls);
  return synthesize(fromInterleaved(matrix), targets.toReversed(), controls);
}

export function initializeGates({ amplitudes, targets }: InitializeOperation): GateOperation[] {
  if (targets.length > limits.writtenStateQubits) {
    throw overLimit('The number of qubits of an "initialize"', limits.writtenStateQubits);
  }
  const column = Array.from({ length: 2 ** targets.length }, (_, row) => [
    complex(amplitudes[2 * row], amplitudes[2 * row + 1]),
  ]);
  return synthesize(column, targets, []);
}
