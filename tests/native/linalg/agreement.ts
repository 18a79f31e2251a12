import "ketwork";
import { describe, expect, it } from "vitest";
import { linearAlgebraEngines, Random } from "../../../core/math/index.js";
import * as naive from "./naive.js";

const { adjoint, build, diagonal, expectIsometry, expectNear, fromTensor, randomMatrix, times, toTensor } = naive;

const TYPES = [
  ["real", "double", 1e-12],
  ["complex", "double", 1e-12],
  ["real", "single", 1e-4],
  ["complex", "single", 1e-4],
];

const forms = {
  plain: (matrix, pack) => pack(matrix),
  transpose: (matrix, pack) => ({ transpose: pack(naive.transpose(matrix)) }),
  adjoint: (matrix, pack) => ({ adjoint: pack(adjoint(matrix)) }),
};

const real = (re) => ({ re, im: 0 });

function awkwardMatrices(random, kind, rows, columns) {
  const any = (height, width) => randomMatrix(random, height, width, kind);
  return [
    any(rows, columns),
    build(rows, columns, () => real(0)),
    build(rows, columns, () => real(1)),
    times(any(rows, 1), any(1, columns)),
    build(rows, columns, (row, column) => real(Number(column === (row + 1) % columns))),
    build(rows, columns, (row, column) => real(Number(column === row + 1))),
    naive.mapped(any(rows, columns), ({ re, im }, _, n) => ({ re: re * 1e-9 ** n, im: im * 1e-9 ** n })),
  ];
}

function checkProduct(engine, [kind, precision, tolerance], [rows, depth, columns]) {
  const random = new Random(rows + depth);
  const [a, b] = [randomMatrix(random, rows, depth, kind), randomMatrix(random, depth, columns, kind)];
  const pack = (matrix) => toTensor(matrix, kind, precision);
  const expected = times(a, b);
  for (const left of Object.values(forms).map((form) => form(a, pack))) {
    for (const right of Object.values(forms).map((form) => form(b, pack))) {
      expectNear(fromTensor(engine.multiply(left, right)), expected, tolerance * Math.sqrt(depth));
    }
  }
}

function checkQr(engine, matrix, pack, tolerance) {
  const result = engine.qr(pack(matrix));
  const [q, r] = [fromTensor(result.q), fromTensor(result.r)];
  expectIsometry(q, tolerance);
  expectNear(times(q, r), matrix, tolerance);
  const tidy = (entry, row, column) => (row < column ? entry : real(row === column ? Math.abs(entry.re) : 0));
  expectNear(r, naive.mapped(r, tidy), 0);
}

function checkSvd(engine, matrix, pack, tolerance, scale = 1) {
  const { u, values, vh } = engine.svd(pack(naive.scaled(matrix, scale)));
  expectIsometry(fromTensor(u), tolerance);
  expectIsometry(adjoint(fromTensor(vh)), tolerance);
  expect([...values]).toEqual([...values].map(Math.abs).sort((x, y) => y - x));
  const middle = diagonal(values.map((value) => value / scale));
  expectNear(times(times(fromTensor(u), middle), fromTensor(vh)), matrix, tolerance);
}

function checkHermitian(engine, square, pack, tolerance) {
  const mirror = adjoint(square).entries;
  const matrix = naive.mapped(square, ({ re, im }, i, j) => ({ re: re + mirror[i][j].re, im: im + mirror[i][j].im }));
  const result = engine.hermitianEigen(pack(matrix));
  const vectors = fromTensor(result.vectors);
  expectIsometry(vectors, tolerance);
  expect([...result.values]).toEqual([...result.values].sort((x, y) => x - y));
  expectNear(times(matrix, vectors), times(vectors, diagonal(result.values)), tolerance);
}

function checkGeneral(engine, matrix, pack, tolerance) {
  const result = engine.generalEigen(pack(matrix));
  const vectors = fromTensor(result.vectors);
  const values = Array.from({ length: matrix.rows }, (_, n) => result.values.at([n]));
  expectNear(times(matrix, vectors), times(vectors, diagonal(values)), tolerance);
  for (const [n, row] of times(adjoint(vectors), vectors).entries.entries()) expect(row[n].re).toBeCloseTo(1, 10);
  const excess = values.reduce((sum, { re }, n) => sum + re - matrix.entries[n][n].re, 0);
  expect(Math.abs(excess)).toBeLessThan(tolerance);
}

// The last four cross the blocks of depth and width, and the two ways of sharing work among threads.
const PRODUCT_SHAPES = [
  "1 1 1",
  "3 0 2",
  "0 2 3",
  "8 5 48",
  "13 7 29",
  "1 40 1",
  "9 270 10",
  "5 9 400",
  "139 60 131",
  "21 2500 23",
];
const SHAPES = ["1 1", "1 5", "6 1", "2 2", "3 3", "17 17", "23 9", "9 23", "50 50"];
const sizesOf = (shape) => shape.split(" ").map(Number);

export function testRoutines(name) {
  describe.each(TYPES)("%s %s", (kind, precision, tolerance) => {
    const pack = (matrix) => toTensor(matrix, kind, precision);

    it.each(PRODUCT_SHAPES)("multiplies %s in every form", (shape) => {
      checkProduct(linearAlgebraEngines.get(name), [kind, precision, tolerance], sizesOf(shape));
    });

    it.each(SHAPES)("decomposes random, zero, rank-one, cyclic, defective and graded matrices of %s", (shape) => {
      const engine = linearAlgebraEngines.get(name);
      const [rows, columns] = sizesOf(shape);
      const checks = [checkQr, checkSvd, ...(rows === columns ? [checkHermitian, checkGeneral] : [])];
      for (const matrix of awkwardMatrices(new Random(rows * 100 + columns), kind, rows, columns)) {
        for (const check of checks) check(engine, matrix, pack, tolerance);
      }
    });

    it.each(precision === "double" ? [1e-160, 1e-300, 1e200] : [1e-30, 1e30])("takes an SVD at scale %d", (scale) => {
      checkSvd(linearAlgebraEngines.get(name), randomMatrix(new Random(1), 12, 7, kind), pack, tolerance, scale);
    });
  });
}
