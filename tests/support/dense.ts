import { Tensor } from "ketwork";

/** Naive algebra on complex tensors of rank 2. */

export function matrixFrom(rows, columns, entryAt) {
  const matrix = Tensor.complex([rows, columns]);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) matrix.set([row, column], entryAt(row, column));
  }
  return matrix;
}

export function multiply(...matrices) {
  return matrices.reduce((left, right) => {
    const [[rows, inner], [, columns]] = [left.shape, right.shape];
    const data = new Float64Array(2 * rows * columns);
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < inner; k++) {
        const re = left.data[2 * (row * inner + k)];
        const im = left.data[2 * (row * inner + k) + 1];
        for (let column = 0; column < columns && (re !== 0 || im !== 0); column++) {
          const from = 2 * (k * columns + column);
          data[2 * (row * columns + column)] += re * right.data[from] - im * right.data[from + 1];
          data[2 * (row * columns + column) + 1] += re * right.data[from + 1] + im * right.data[from];
        }
      }
    }
    return Tensor.complex([rows, columns], data);
  });
}

export function adjoint(matrix) {
  return matrixFrom(matrix.shape[1], matrix.shape[0], (row, column) => {
    const { re, im } = matrix.at([column, row]);
    return { re, im: -im };
  });
}

/** Each part is `[re, im, tensor]`. */
export function weightedSum(...parts) {
  const sum = Tensor.complex(parts[0][2].shape);
  for (const [re, im, { data }] of parts) {
    for (let n = 0; n < data.length; n += 2) {
      sum.data[n] += re * data[n] - im * data[n + 1];
      sum.data[n + 1] += re * data[n + 1] + im * data[n];
    }
  }
  return sum;
}

/** The largest difference of two numbers at one place, in tensors or lists. */
export function distance(left, right) {
  const [a, b] = [left.data ?? left, right.data ?? right];
  let largest = a.length === b.length ? 0 : Number.NaN;
  for (let n = 0; n < a.length; n++) largest = Math.max(largest, Math.abs(a[n] - b[n]));
  return largest;
}
