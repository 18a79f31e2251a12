import { KetworkError } from "../extension/errors.js";
import { type Complex, complex, multiplyComplex } from "../math/complex.js";
import { Tensor } from "../math/tensor.js";
import { MAX_MATRIX_QUBITS } from "../operators/matrix.js";
import { splitFinalMeasurements } from "./analysis.js";
import { gates } from "./gates.js";
import { operationName } from "./operation-name.js";
import type { ExcitationOperation, ExpPauliOperation, Operation, ReversibleOperation } from "./operations.js";

/** An entry in one row of an operation's matrix on all qubits. */
type Entry = readonly [column: number, value: Complex];

function expPauliRow({ angle, word, targets }: ExpPauliOperation, row: number): Entry[] {
  let column = row;
  let value = complex(0, Math.sin(angle));
  for (const [place, qubit] of targets.entries()) {
    const sign = (row >> qubit) & 1 ? -1 : 1;
    if (word[place] === "X" || word[place] === "Y") column ^= 1 << qubit;
    if (word[place] === "Y") value = multiplyComplex(value, complex(0, -sign));
    if (word[place] === "Z") value = multiplyComplex(value, complex(sign));
  }
  return [
    [row, complex(Math.cos(angle))],
    [column, value],
  ];
}

function matrixRow(matrix: ArrayLike<number>, targets: readonly number[], row: number): Entry[] {
  const size = 1 << targets.length;
  const localRow = targets.reduce((high, qubit) => 2 * high + ((row >> qubit) & 1), 0);
  const entries: Entry[] = [];
  for (let localColumn = 0; localColumn < size; localColumn++) {
    const at = 2 * (localRow * size + localColumn);
    if (matrix[at] === 0 && matrix[at + 1] === 0) continue;
    let column = row;
    for (const [place, qubit] of targets.entries()) {
      if ((localRow ^ localColumn) & (size >> (place + 1))) column ^= 1 << qubit;
    }
    entries.push([column, complex(matrix[at], matrix[at + 1])]);
  }
  return entries;
}

function excitationRow({ angle, word, targets }: ExcitationOperation, row: number): Entry[] {
  const maskOf = (letter: string): number =>
    targets.reduce((mask, qubit, place) => (word[place] === letter ? mask | (1 << qubit) : mask), 0);
  const [ones, zeros] = [maskOf("1"), maskOf("0")];
  const pattern = row & (ones | zeros);
  if (pattern !== ones && pattern !== zeros) return [[row, complex(1)]];
  const numSigns = targets.filter((qubit, place) => word[place] === "Z" && (row >> qubit) & 1).length;
  const sign = (-1) ** numSigns * (pattern === ones ? -1 : 1);
  return [
    [row, complex(Math.cos(angle))],
    [row ^ (ones | zeros), complex(sign * Math.sin(angle))],
  ];
}

function rowOf(operation: ReversibleOperation, row: number): Entry[] {
  if (operation.controls.some(({ qubit, value }) => ((row >> qubit) & 1) !== value)) return [[row, complex(1)]];
  if (operation.kind === "exp-pauli") return expPauliRow(operation, row);
  if (operation.kind === "excitation") return excitationRow(operation, row);
  const matrix = operation.kind === "gate" ? gates[operation.name].matrix(operation.angles) : operation.matrix;
  return matrixRow(matrix, operation.targets, row);
}

/** Sets `product` to the operation times `matrix`. */
function multiply(operation: ReversibleOperation, matrix: Float64Array, product: Float64Array, size: number): void {
  product.fill(0);
  for (let row = 0; row < size; row++) {
    for (const [column, { re, im }] of rowOf(operation, row)) {
      for (let from = 2 * size * column, to = 2 * size * row; to < 2 * size * (row + 1); from += 2, to += 2) {
        product[to] += re * matrix[from] - im * matrix[from + 1];
        product[to + 1] += re * matrix[from + 1] + im * matrix[from];
      }
    }
  }
}

export function unitaryOf(operations: readonly Operation[], numQubits: number): Tensor<"complex"> {
  if (numQubits > MAX_MATRIX_QUBITS) {
    const message = `A unitary can have at most ${MAX_MATRIX_QUBITS} qubits, but the circuit has ${numQubits}.`;
    throw new KetworkError("LIMIT_EXCEEDED", message);
  }
  const size = 2 ** numQubits;
  let matrix = new Float64Array(2 * size * size);
  let spare = new Float64Array(matrix.length);
  for (let row = 0; row < size; row++) matrix[2 * row * (size + 1)] = 1;
  for (const operation of splitFinalMeasurements(operations, false).body) {
    if (operation.kind === "barrier") continue;
    if (!("controls" in operation)) {
      const message = `The circuit has no unitary, because its ${operationName(operation)} is not reversible.`;
      throw new KetworkError("UNSUPPORTED", message);
    }
    multiply(operation, matrix, spare, size);
    [matrix, spare] = [spare, matrix];
  }
  return Tensor.complex([size, size], matrix);
}
