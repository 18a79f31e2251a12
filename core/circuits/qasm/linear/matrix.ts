import { addComplex, type Complex, complex, conjugate, multiplyComplex } from "../../../math/complex.js";
import type { ReversibleOperation } from "../../operations.js";
import { unitaryOf } from "../../unitary.js";

/** The rows of a matrix on a few qubits. */
export type Matrix = Complex[][];

export function polar(modulus: number, angle: number): Complex {
  return complex(modulus * Math.cos(angle), modulus * Math.sin(angle));
}

export function modulus({ re, im }: Complex): number {
  return Math.hypot(re, im);
}

export function phase({ re, im }: Complex): number {
  return Math.atan2(im, re);
}

export function squareMatrix(size: number, entry: (row: number, column: number) => Complex): Matrix {
  return Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entry(row, column)));
}

export function diagonal(entries: readonly Complex[]): Matrix {
  return squareMatrix(entries.length, (row, column) => (row === column ? entries[row] : complex(0)));
}

export function identity(size: number): Matrix {
  return diagonal(new Array(size).fill(complex(1)));
}

export function fromInterleaved(parts: ArrayLike<number>): Matrix {
  const size = Math.sqrt(parts.length / 2);
  return squareMatrix(size, (row, column) => {
    const at = 2 * (row * size + column);
    return complex(parts[at], parts[at + 1]);
  });
}

export function toInterleaved(matrix: Matrix): Float64Array {
  return Float64Array.from(matrix.flat().flatMap(({ re, im }) => [re, im]));
}

export function adjoint(matrix: Matrix): Matrix {
  return squareMatrix(matrix.length, (row, column) => conjugate(matrix[column][row]));
}

export function product(left: Matrix, right: Matrix): Matrix {
  return left.map((weights) =>
    right[0].map((_, column) =>
      weights.reduce((sum, weight, row) => addComplex(sum, multiplyComplex(weight, right[row][column])), complex(0)),
    ),
  );
}

/** The largest difference between two entries. */
export function distance(left: Matrix, right: Matrix): number {
  const others = right.flat();
  return Math.max(...left.flat().map(({ re, im }, index) => Math.hypot(re - others[index].re, im - others[index].im)));
}

/** Replaces some rows of `matrix` by `block` times those rows. */
export function mixRows(matrix: Matrix, rows: readonly number[], block: Matrix): void {
  const mixed = product(
    block,
    rows.map((row) => matrix[row]),
  );
  for (const [index, row] of rows.entries()) matrix[row] = mixed[index];
}

/** The matrix of some gates on `qubits`, the first the most significant. */
export function matrixOf(operations: readonly ReversibleOperation[], qubits: readonly number[]): Matrix {
  const place = (qubit: number) => qubits.length - 1 - qubits.indexOf(qubit);
  const renumbered = operations.map((operation) => ({
    ...operation,
    targets: operation.targets.map(place),
    controls: operation.controls.map(({ qubit, value }) => ({ qubit: place(qubit), value })),
  }));
  return fromInterleaved(unitaryOf(renumbered, qubits.length).data);
}
