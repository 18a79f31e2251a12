import { gates } from "../gates.js";
import { conjugateTranspose } from "../inverse.js";

// The small matrices of channels: square, row-major and interleaved, the first qubit the most significant.

export function sizeOf(matrix: ArrayLike<number>): number {
  return Math.sqrt(matrix.length / 2);
}

export function product(left: ArrayLike<number>, right: ArrayLike<number>): Float64Array {
  const size = sizeOf(left);
  const result = new Float64Array(left.length);
  for (let entry = 0; entry < size * size; entry++) {
    const re = left[2 * entry];
    const im = left[2 * entry + 1];
    if (re === 0 && im === 0) continue;
    const inner = entry % size;
    for (let from = 2 * size * inner, to = 2 * (entry - inner); from < 2 * size * (inner + 1); from += 2, to += 2) {
      result[to] += re * right[from] - im * right[from + 1];
      result[to + 1] += re * right[from + 1] + im * right[from];
    }
  }
  return result;
}

export function scaled(matrix: Float64Array, factor: number): Float64Array {
  return matrix.map((part) => part * factor);
}

/** K†K, whose expectation is the chance that the Kraus operator K acts. */
export function effectOf(kraus: Float64Array): Float64Array {
  return product(conjugateTranspose(kraus), kraus);
}

/** The largest part of any entry of `matrix` less `factor` times the identity. */
export function distanceFromIdentity(matrix: Float64Array, factor: number): number {
  const step = 2 * (sizeOf(matrix) + 1);
  return matrix.reduce((largest, part, at) => Math.max(largest, Math.abs(at % step === 0 ? part - factor : part)), 0);
}

/** All the words of I, X, Y and Z that have this length, the identity first. */
export function pauliWordsOf(length: number): string[] {
  return length === 0 ? [""] : pauliWordsOf(length - 1).flatMap((word) => [..."IXYZ"].map((letter) => word + letter));
}

export const PAULI_GATES = { I: "id", X: "x", Y: "y", Z: "z" } as const;

export type PauliLetter = keyof typeof PAULI_GATES;

export function pauliMatrix(word: string): Float64Array {
  const size = 2 ** word.length;
  const factors = [...word].reverse().map((letter) => gates[PAULI_GATES[letter as PauliLetter]].matrix([]));
  const matrix = new Float64Array(2 * size * size);
  for (let row = 0; row < size; row++) {
    let [column, re, im] = [0, 1, 0];
    for (const [bit, factor] of factors.entries()) {
      const ownRow = (row >> bit) & 1;
      const ownColumn = factor[0] === 0 ? 1 - ownRow : ownRow;
      const at = 2 * (2 * ownRow + ownColumn);
      column |= ownColumn << bit;
      [re, im] = [re * factor[at] - im * factor[at + 1], re * factor[at + 1] + im * factor[at]];
    }
    matrix.set([re, im], 2 * (row * size + column));
  }
  return matrix;
}

const pauliBases: Float64Array[][] = [];

/** The complex weight of each of `pauliWordsOf` in a matrix, interleaved. */
export function pauliWeights(matrix: Float64Array): Float64Array {
  const size = sizeOf(matrix);
  pauliBases[size] ??= pauliWordsOf(Math.log2(size)).map(pauliMatrix);
  const weights = new Float64Array(matrix.length);
  for (const [index, pauli] of pauliBases[size].entries()) {
    for (let at = 0; at < matrix.length; at += 2) {
      weights[2 * index] += (pauli[at] * matrix[at] + pauli[at + 1] * matrix[at + 1]) / size;
      weights[2 * index + 1] += (pauli[at] * matrix[at + 1] - pauli[at + 1] * matrix[at]) / size;
    }
  }
  return weights;
}
