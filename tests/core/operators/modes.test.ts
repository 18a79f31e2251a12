import fc from "fast-check";
import { boson, defineOperator, fermion, kernel, observe, op, parseOperator, scalar, spin } from "ketwork";
import { describe, expect, test } from "vitest";
import { adjoint, distance, multiply } from "../../support/dense.js";

const code = (name) => expect.objectContaining({ code: name });
const i = (im) => ({ re: 0, im });

describe("bosons", () => {
  test("have the textbook entries", () => {
    expect(boson.annihilate(0).toMatrix([4]).at([2, 3])).toEqual({ re: Math.sqrt(3), im: 0 });
    expect(boson.create(1).toMatrix([2, 3]).at([5, 3])).toEqual({ re: Math.SQRT2, im: 0 });
    expect(boson.parity(0).toMatrix([4]).at([3, 3]).re).toBe(-1);
    const [a, up] = [boson.annihilate(0), boson.create(0)];
    for (const [left, right] of [
      [boson.number(0), up.mul(a)],
      [boson.position(0), up.add(a).mul(0.5)],
      [boson.momentum(0), up.sub(a).mul(i(0.5))],
      [boson.identity(0).add(boson.zero(0)), op`1`],
    ]) {
      expect(distance(left.toMatrix([5]), right.toMatrix([5]))).toBeLessThan(1e-14);
    }
  });

  test("displacing the vacuum gives a coherent state", () => {
    const matrix = boson.displace(0, { re: 0.3, im: 0.4 }).toMatrix([20]);
    const weight = Math.exp(-0.125) / Math.SQRT2;
    expect(matrix.at([2, 0]).re).toBeCloseTo(weight * (0.09 - 0.16), 13);
    expect(matrix.at([2, 0]).im).toBeCloseTo(weight * 0.24, 13);
    expect(boson.displace(0).toMatrix([20], { displacement: 0.5 }).at([0, 0]).re).toBeCloseTo(Math.exp(-0.125), 13);
  });

  test("squeezing the vacuum fills the even levels", () => {
    const entry = boson.squeeze(0, i(0.2)).toMatrix([40]).at([2, 0]);
    expect(entry.im).toBeCloseTo(-Math.tanh(0.2) / Math.sqrt(2 * Math.cosh(0.2)), 13);
    expect(entry.re).toBeCloseTo(0, 13);
  });
});

describe("fermions", () => {
  test("anticommute as matrices, across a spin and a boson", () => {
    const dimensions = [2, 3, 2, 2];
    const matrixOf = (operator) => operator.toMatrix(dimensions);
    const [c0, c3] = [fermion.annihilate(0), fermion.create(3)];
    expect(distance(multiply(matrixOf(c0), matrixOf(c3)), multiply(matrixOf(c3), matrixOf(c0.mul(-1))))).toBe(0);
    expect(c0.mul(c3).add(c3.mul(c0)).numTerms).toBe(0);
    const others = spin.x(2).mul(boson.create(1));
    expect(distance(matrixOf(c3.mul(others)), matrixOf(op`Z0 ${spin.minus(3)} ${others}`))).toBe(0);
  });
});

describe("the algebra", () => {
  const coupler = defineOperator({
    dimensions: [2, 0],
    matrix: ([first, second], { t }) => {
      const indices = [...Array(first * second).keys()];
      return indices.map((row) => indices.map((column) => ({ re: Math.sin(row + 2 * column), im: t * row })));
    },
  });
  const wave = ({ t }) => ({ re: Math.cos(t), im: t });
  const atoms = [spin.x(0), spin.y(0), spin.z(2), boson.create(0), boson.annihilate(1), boson.momentum(1)];
  atoms.push(coupler(2, 1), coupler(0, 2), scalar(wave), op`${wave} Y2 + 2i`, boson.displace(1, wave));
  const fermions = [0, 1, 2].flatMap((mode) => [fermion.create(mode), fermion.annihilate(mode), fermion.number(mode)]);

  test.each([
    ["spins, bosons and callbacks", atoms, [2, 3, 2]],
    ["fermions", fermions, [2, 2, 2]],
  ])("products and adjoints of %s agree with their matrices", (_, pool, dimensions) => {
    const product = fc.array(fc.constantFrom(...pool), { minLength: 1, maxLength: 3 });
    const sum = fc.array(product, { minLength: 1, maxLength: 3 }).map((terms) => {
      return terms.map((factors) => factors.reduce((a, b) => a.mul(b))).reduce((a, b) => a.add(b));
    });
    const matrixOf = (operator) => operator.toMatrix(dimensions, { t: 0.7 });
    const property = fc.property(sum, sum, (a, b) => {
      expect(distance(matrixOf(a.mul(b)), multiply(matrixOf(a), matrixOf(b)))).toBeLessThan(1e-9);
      expect(distance(matrixOf(a.dag()), adjoint(matrixOf(a)))).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 5, numRuns: 100 });
  });

  test("a custom matrix has its first operand most significant", () => {
    const matrix = [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, 0, 1],
      [0, 0, 1, 0],
    ];
    const cnot = defineOperator({ dimensions: [2, 2], matrix });
    expect(distance(cnot(0, 1).toMatrix(), op`0.5 + 0.5 Z0 + 0.5 X1 - 0.5 Z0 X1`.toMatrix())).toBe(0);
    expect(() => cnot(1, 1)).toThrow(code("INVALID_ARGUMENT"));
    expect(() => defineOperator({ dimensions: [3], matrix })).toThrow(/3 by 3/);
  });

  test("like terms merge, and text reads back", () => {
    expect(op`${wave} X0 - X0 ${wave}`.numTerms).toBe(0);
    const operator = op`2 ${boson.create(1)} Z0 - ${boson.number(2)} X2 + ${fermion.annihilate(3)}`;
    expect(`${operator}`).toBe("2 Z0 boson.create(1) - boson.number(2) X2 + fermion.annihilate(3)");
    expect(`${parseOperator(operator.toJSON())}`).toBe(`${operator}`);
    expect(() => JSON.stringify(scalar(wave))).toThrow(code("UNSUPPORTED"));
  });

  test("what takes only Paulis refuses the rest", () => {
    expect(() => boson.number(0).pauliTerms()).toThrow(code("UNSUPPORTED"));
    expect(() => observe(kernel((k) => k.qubit())(), op`${wave} Z0`)).toThrow(code("UNSUPPORTED"));
  });

  test("bad dimensions and callbacks are named", () => {
    expect(() => boson.number(0).toMatrix()).toThrow(/dimensions/);
    expect(() => fermion.number(0).toMatrix([3])).toThrow(/dimension 2/);
    expect(() => boson.displace(0).toMatrix([3], { t: 2 })).toThrow(/undefined at t = 2/);
  });
});
