import { boson, op, spin } from "ketwork";
import {
  DenseMixedState,
  DenseOperator,
  DensePureState,
  eigenpairs,
  MatrixOperator,
  MultidiagonalOperator,
  OperatorAction,
  OperatorTerm,
  SuperOperator,
  WorkStream,
} from "ketwork/dynamics";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/math/random.js";
import { adjoint, distance, matrixFrom, multiply, weightedSum } from "../../support/dense.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { randomMatrix } from "./action-suite.js";

const random = new Random(1);
const [a, b, rho, full] = [3, 3, 6, 6].map((size) => randomMatrix(random, size));
const stream = new WorkStream({ dimensions: [2, 3] });
const identity = matrixFrom(2, 2, (row, column) => Number(row === column));
const expectSame = (actual, expected) => expect(distance(actual, expected)).toBeLessThan(1e-12);

function kronecker(high, low) {
  const [size, inner] = [high.shape[0] * low.shape[0], low.shape[0]];
  return matrixFrom(size, size, (row, column) => {
    const x = high.at([Math.floor(row / inner), Math.floor(column / inner)]);
    const y = low.at([row % inner, column % inner]);
    return { re: x.re * y.re - x.im * y.im, im: x.re * y.im + x.im * y.re };
  });
}

const [wideA, wideB] = [a, b].map((matrix) => kronecker(matrix, identity));
const on = (matrix, duals) => ({ operator: new DenseOperator(matrix), modes: [1], duals });

function imageOf(term, state = rho) {
  using output = new DenseMixedState(stream);
  new OperatorAction(term).compute(new DenseMixedState(stream).set(state), output);
  return output.toTensor();
}

describe("elementary operators", () => {
  test("diagonals are read from the top", () => {
    const data = [
      [1, 1],
      [Math.SQRT2, Math.SQRT2],
      [9, 9],
    ];
    expectSame(new MultidiagonalOperator(data, [-1, 1]).toMatrix(), boson.position(0).mul(2).toMatrix([3]));
    expectSame(new MultidiagonalOperator([[1], [Math.SQRT2], [0]], [-1]).toMatrix(), boson.create(0).toMatrix([3]));
    expect(() => new MultidiagonalOperator(data, [0])).toThrow(failure("INVALID_ARGUMENT", /shape \[3, 2\]/));
  });

  test("add, multiply and conjugate, member by member", () => {
    const moving = new DenseOperator(({ t }) => weightedSum([t, 0, a]));
    const combined = new DenseOperator([a, b]).mul(moving).sub(moving.dag().mul({ re: 0, im: 1 }));
    expectSame(combined.toMatrix({ t: 2 }, 1), weightedSum([2, 0, multiply(b, a)], [0, -2, adjoint(a)]));
  });
});

describe("terms", () => {
  const product = OperatorTerm.tensorProduct([on(a), on(b)]);

  test("act on the side that they are told to", () => {
    expectSame(imageOf(product), multiply(wideA, wideB, rho));
    expectSame(imageOf(product.dual()), multiply(rho, wideA, wideB));
    expectSame(imageOf(product.dag()), multiply(adjoint(wideB), adjoint(wideA), rho));
    expectSame(imageOf(OperatorTerm.tensorProduct([on(a), on(b, [true])])), multiply(wideA, rho, wideB));
    const both = { operator: new DenseOperator(kronecker(b, a)), modes: [1, 1], duals: [true, false] };
    expectSame(imageOf(OperatorTerm.tensorProduct([both])), multiply(wideA, rho, wideB));
  });

  test("take matrices on the whole space", () => {
    const operator = new MatrixOperator(full);
    const term = OperatorTerm.matrixProduct([{ operator }, { operator, adjoint: true, dual: true }], 2).sub(product);
    expectSame(
      imageOf(term),
      weightedSum([2, 0, multiply(full, rho, adjoint(full))], [-1, 0, multiply(wideA, wideB, rho)]),
    );
  });

  test("give each member its own matrix, coefficient and parameters", () => {
    const term = OperatorTerm.tensorProduct([on([a, b])], [2, ({ gain, t }) => gain * t]);
    const [input, output] = [0, 1].map(() => new DenseMixedState(stream, { batchSize: 2 }).set(rho));
    const options = { time: 3, parameters: [{ gain: 1 }, { gain: 5 }] };
    new OperatorAction([term, op`1`]).compute([input, input], output, options);
    expectSame(output.toTensor(0), weightedSum([2, 0, multiply(wideA, rho)], [1, 0, rho]));
    expectSame(output.toTensor(1), weightedSum([15, 0, multiply(wideB, rho)], [1, 0, rho]));
    expect(() => imageOf(term)).toThrow(/batch of 2/);
  });

  test("are checked against the state", () => {
    expect(() => imageOf(OperatorTerm.tensorProduct([on(full)]))).toThrow(/3 rows/);
    expect(() => imageOf(OperatorTerm.tensorProduct([{ ...on(a), modes: [2] }]))).toThrow(/mode 2/);
    const pure = new DensePureState(stream);
    expect(() => new OperatorAction(product.dual()).expectation(pure)).toThrow(/mixed state/);
    expect(() => new OperatorAction(product).compute(pure, pure)).toThrow(/reads/);
    expect(() => pure.accumulate(new DenseMixedState(stream))).toThrow(/all pure or all mixed/);
  });
});

test("states scale, accumulate and measure", () => {
  const own = new WorkStream({ dimensions: [2] });
  const state = new DenseMixedState(own, { batchSize: 2 })
    .set([
      [1, 2],
      [0, 3],
    ])
    .set("zero", 1);
  const other = new DenseMixedState(own, { batchSize: 2 }).accumulate(state, [{ re: 0, im: 1 }, 2]).scale(3);
  expect(state.squaredNorm()).toEqual([14, 1]);
  expect(other.trace()).toEqual([
    { re: 0, im: 12 },
    { re: 6, im: 0 },
  ]);
  expect(other.innerProduct(state)[0]).toEqual({ re: 0, im: -42 });
  other.dispose();
  expect(() => other.trace()).toThrow(failure("DISPOSED"));
  own.dispose();
  expect(() => state.toTensor()).toThrow(failure("DISPOSED"));
});

test.each([false, true])("the backward pass matches differences, with gradient callbacks: %s", (hasGradient) => {
  const gradient = hasGradient ? ({ x }) => ({ x: weightedSum([2 * x, 0, a]), y: weightedSum([0, 1, b]) }) : undefined;
  const moving = new DenseOperator(({ x, y }) => weightedSum([x * x, 0, a], [0, y, b]), { gradient });
  const factors = [{ operator: moving.mul(moving.dag()).add(moving), modes: [1], duals: [true] }];
  const term = OperatorTerm.tensorProduct(factors, ({ x, t }) => ({ re: Math.sin(x * t), im: x })).add(spin.y(0));
  const action = new OperatorAction(term);
  const [input, outputAdjoint, inputAdjoint, output] = [rho, full, rho, rho].map((data) =>
    new DenseMixedState(stream).set(data),
  );
  const costAt = (x, y) => {
    action.compute(input, output, { time: 2, parameters: { x, y } });
    return outputAdjoint.innerProduct(output)[0].re;
  };
  const [{ x, y }] = action.backward(input, outputAdjoint, inputAdjoint, { time: 2, parameters: { x: 0.4, y: 0.9 } });
  const differences = [costAt(0.40001, 0.9) - costAt(0.39999, 0.9), costAt(0.4, 0.90001) - costAt(0.4, 0.89999)];
  expectClose(
    [x, y],
    differences.map((change) => change / 2e-5),
    1e-7,
  );
  // The cost is linear in the input, and the adjoint was added to what was there.
  expect(inputAdjoint.accumulate(input, -1).innerProduct(input)[0].re).toBeCloseTo(costAt(0.4, 0.9), 12);
});

describe("eigenpairs", () => {
  const sites = [...Array(8).keys()];
  const fields = sites.map((n) => op`${n < 2 ? 1 : n} Y${n}`).reduce((sum, next) => sum.add(next));
  const dimensions = sites.map(() => 2);

  test("finds a degenerate level as often as it occurs", async () => {
    const pairs = await eigenpairs(fields, { dimensions, count: 4 });
    expectClose(
      pairs.map(({ value }) => value.re),
      [-29, -27, -27, -25],
      1e-8,
    );
    expect(pairs.map(({ value }) => value.im)).toEqual([0, 0, 0, 0]);
    const vector = pairs[1].state.reshape([256, 1]);
    expect(distance(multiply(fields.toMatrix(), vector), weightedSum([-27, 0, vector]))).toBeLessThan(1e-8);
    expect(multiply(adjoint(vector), vector).data[0]).toBeCloseTo(1, 10);
  });

  test.each([
    ["largest-real", 26.5],
    ["largest-magnitude", -31.5],
    ["smallest-magnitude", 0.5],
  ])("%s", async (which, expected) => {
    expect((await eigenpairs(fields.sub(2.5), { dimensions, which }))[0].value.re).toBeCloseTo(expected, 7);
  });

  test("finds the slowest modes of a Liouvillian", async () => {
    const map = SuperOperator.lindbladian(boson.number(0), [boson.annihilate(0)]);
    const pairs = await eigenpairs(map, { dimensions: [8], count: 3, which: "largest-real" });
    expectClose(
      pairs.flatMap(({ value }) => [value.re, Math.abs(value.im)]),
      [0, 0, -0.5, 1, -0.5, 1],
      1e-7,
    );
    expect(pairs[0].state.shape).toEqual([8, 8]);
  });

  test("takes a whole small spectrum, and no more", async () => {
    const pairs = await eigenpairs(op`Z0 + 0 Z1`, { dimensions: [2, 2], count: 4, blockSize: 1 });
    expectClose(
      pairs.map(({ value }) => value.re),
      [-1, -1, 1, 1],
    );
    await expect(eigenpairs(op`Z0`, { dimensions: [2], count: 3 })).rejects.toThrow(failure("INVALID_OPTION"));
  });
});
