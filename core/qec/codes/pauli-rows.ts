import { KetworkError, showValue } from "../../extension/errors.js";
import { SparseBinaryMatrix } from "../../math/sparse-binary-matrix.js";

/**
 * A Pauli product on `n` qubits, as the rising places of its ones in a row of `2n` bits: place `q` is Z on qubit `q`,
 * place `n + q` is X on it, and Y has both.
 */
export type PauliRow = readonly number[];

export type Factor = readonly [qubit: number, letter: "X" | "Y" | "Z"];

export function factorsOf(row: PauliRow, numQubits: number): Factor[] {
  const letters = new Map<number, Factor[1]>();
  for (const place of row) {
    const qubit = place % numQubits;
    letters.set(qubit, place < numQubits ? "Z" : letters.has(qubit) ? "Y" : "X");
  }
  return [...letters].sort(([left], [right]) => left - right);
}

/** "X" or "Z" if the product has only that letter. The identity counts as Z. */
export function typeOf(row: PauliRow, numQubits: number): "X" | "Z" | undefined {
  if (row.every((place) => place < numQubits)) return "Z";
  return row[0] >= numQubits ? "X" : undefined;
}

/** The place that anticommutes with this one. */
export function conjugatePlace(place: number, numQubits: number): number {
  return (place + numQubits) % (2 * numQubits);
}

export function parsePauliRow(word: string, numQubits: number): PauliRow {
  if (typeof word !== "string" || word.length !== numQubits || !/^[IXYZ_]*$/.test(word)) {
    const message = `Expected a Pauli word of ${numQubits} letters I, X, Y and Z, but got ${showValue(word)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const placesOf = (letters: string, offset: number) =>
    [...word].flatMap((letter, qubit) => (letters.includes(letter) ? [offset + qubit] : []));
  return [...placesOf("ZY", 0), ...placesOf("XY", numQubits)];
}

/** The rows of a matrix, with `offset` added to each place. */
export function rowsOf(matrix: SparseBinaryMatrix, offset = 0): PauliRow[] {
  const transposed = matrix.transpose();
  return Array.from({ length: matrix.rows }, (_, row) => Array.from(transposed.column(row), (place) => place + offset));
}

export function matrixOf(rows: readonly PauliRow[], columns: number): SparseBinaryMatrix {
  return SparseBinaryMatrix.fromColumns(columns, rows).transpose();
}

/** For each of `rows`, the rising indices of those `others` that it anticommutes with. */
export function anticommuting(rows: readonly PauliRow[], others: readonly PauliRow[], numQubits: number): PauliRow[] {
  const byPlace = matrixOf(others, 2 * numQubits);
  const clashes = rows.map((row) => row.flatMap((place) => [...byPlace.column(conjugatePlace(place, numQubits))]));
  const odd = SparseBinaryMatrix.fromColumns(others.length, clashes);
  return rows.map((_, index) => [...odd.column(index)]);
}
