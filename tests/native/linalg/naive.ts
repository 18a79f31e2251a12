import { Tensor } from "ketwork";
import { expect } from "vitest";

/** Matrices as rows of { re, im }, with the slowest and plainest arithmetic. */
export function build(rows, columns, element) {
  const entries = Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, n) => element(row, n)));
  return { rows, columns, entries };
}

export function fromTensor(tensor) {
  return build(...tensor.shape, (row, column) => {
    const value = tensor.at([row, column]);
    return typeof value === "number" ? { re: value, im: 0 } : value;
  });
}

export function toTensor({ rows, columns, entries }, kind, precision) {
  const data = entries.flat().flatMap(({ re, im }) => (kind === "real" ? [re] : [re, im]));
  return Tensor[kind]([rows, columns], data, { precision });
}

export function randomMatrix(random, rows, columns, kind) {
  return build(rows, columns, () => ({ re: random.normal(), im: kind === "real" ? 0 : random.normal() }));
}

export const transpose = (a) => build(a.columns, a.rows, (row, column) => a.entries[column][row]);

export const mapped = (a, change) => build(a.rows, a.columns, (row, n) => change(a.entries[row][n], row, n));

export const adjoint = (a) => mapped(transpose(a), ({ re, im }) => ({ re, im: -im }));

export const scaled = (a, factor) => mapped(a, ({ re, im }) => ({ re: re * factor, im: im * factor }));

export function diagonal(values) {
  const complexOf = (value) => (typeof value === "number" ? { re: value, im: 0 } : value);
  return build(values.length, values.length, (row, column) => complexOf(row === column ? values[row] : 0));
}

export function times(a, b) {
  return build(a.rows, b.columns, (row, column) => {
    const sum = { re: 0, im: 0 };
    for (let step = 0; step < a.columns; step++) {
      const x = a.entries[row][step];
      const y = b.entries[step][column];
      sum.re += x.re * y.re - x.im * y.im;
      sum.im += x.re * y.im + x.im * y.re;
    }
    return sum;
  });
}

export function expectNear(actual, expected, tolerance) {
  expect([actual.rows, actual.columns]).toEqual([expected.rows, expected.columns]);
  const wanted = expected.entries.flat();
  const errors = actual.entries.flat().map(({ re, im }, n) => Math.hypot(re - wanted[n].re, im - wanted[n].im));
  expect(errors.reduce((largest, error) => Math.max(largest, error), 0)).toBeLessThanOrEqual(tolerance);
}

export function expectIsometry(a, tolerance) {
  expectNear(times(adjoint(a), a), diagonal(new Array(a.columns).fill(1)), tolerance);
}
