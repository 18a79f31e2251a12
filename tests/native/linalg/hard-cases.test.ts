import "ketwork";
import { expect, test } from "vitest";
import { linearAlgebraEngines, Random } from "../../../core/math/index.js";
import { adjoint, distance, matrixFrom, multiply } from "../../support/dense.js";
import { randomTensor } from "../../support/dense-modes.js";

const engine = linearAlgebraEngines.get("builtin");
const diagonal = (values) =>
  matrixFrom(values.length, values.length, (row, column) => (row === column ? values[row] : 0));

test("matrices whose values are equal but for rounding converge", () => {
  const random = new Random(1);
  for (let round = 0; round < 3000; round++) {
    const size = 2 + (round % 3);
    const value = 1 + random.uniform();
    const { q } = engine.qr(randomTensor(random, [size, size]));
    const scaled = multiply(q, diagonal(new Array(size).fill(value)));
    const values = [...engine.svd(scaled).values, ...engine.hermitianEigen(multiply(scaled, adjoint(q))).values];
    expect(distance(values, new Array(2 * size).fill(value))).toBeLessThan(1e-14);
  }
});

test.each([3, 110])("a matrix of rank %i decomposes across several blocks of reflectors and of rotations", (rank) => {
  const random = new Random(rank);
  const matrix = multiply(randomTensor(random, [131, rank]), randomTensor(random, [rank, 110]));
  const { q, r } = engine.qr(matrix);
  const { u, values, vh } = engine.svd(matrix);
  const gram = multiply(adjoint(matrix), matrix);
  const eigen = engine.hermitianEigen(gram);
  expect(distance(multiply(q, r), matrix)).toBeLessThan(1e-11);
  expect(distance(multiply(u, diagonal(values), vh), matrix)).toBeLessThan(1e-11);
  expect(distance(multiply(eigen.vectors, diagonal(eigen.values), adjoint(eigen.vectors)), gram)).toBeLessThan(1e-8);
  for (const isometry of [q, u, adjoint(vh), eigen.vectors]) {
    expect(distance(multiply(adjoint(isometry), isometry), diagonal(new Array(110).fill(1)))).toBeLessThan(1e-13);
  }
});
