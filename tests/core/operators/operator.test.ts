import { op, parseOperator, spin } from "ketwork";
import { describe, expect, it } from "vitest";
import { Random } from "../../../core/math/random.js";
import { measurementBases } from "../../../core/operators/measurement-bases.js";
import { toObservable } from "../../../core/operators/observable.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";

const term = (factors, re, im = 0) => ({ coefficient: { re, im }, factors });

function randomOperator(random, numTerms, width = 3) {
  const word = () => Array.from({ length: width }, () => "IXYZ"[random.integer(4)]).join("");
  const terms = Array.from({ length: numTerms }, () =>
    spin.word(word()).mul({ re: random.normal(), im: random.normal() }),
  );
  return terms.reduce((sum, next) => sum.add(next));
}

function matrixProduct(left, right, size) {
  return Array.from({ length: size * size }, (_, at) => {
    let [re, im] = [0, 0];
    for (let inner = 0; inner < size; inner++) {
      const [a, b] = [left.at([Math.floor(at / size), inner]), right.at([inner, at % size])];
      re += a.re * b.re - a.im * b.im;
      im += a.re * b.im + a.im * b.re;
    }
    return [re, im];
  }).flat();
}

describe("the algebra", () => {
  it("multiplies Paulis in order", () => {
    expect(spin.z(0).mul(spin.x(0)).pauliTerms()).toEqual([term("Y0", 0, 1)]);
    expect(op`X70 Z70 Y2`.pauliTerms()).toEqual([term("Y2 Y70", 0, -1)]);
  });

  it("has plus as |0><1|, and qubit 0 as the least significant", () => {
    expectClose(spin.plus(0).toMatrix().data, [0, 0, 1, 0, 0, 0, 0, 0]);
    expectClose(spin.y(0).toMatrix().data, [0, 0, 0, -1, 0, 1, 0, 0]);
    expect(spin.plus(0).dag().pauliTerms()).toEqual(spin.minus(0).pauliTerms());
    expect(spin.word("XI").toMatrix().at([1, 0])).toEqual({ re: 1, im: 0 });
    expect(spin.x(1).toMatrix([3, 2]).at([4, 1])).toEqual({ re: 1, im: 0 });
  });

  it("agrees with matrices on random sums", () => {
    const random = new Random(1);
    for (let round = 0; round < 30; round++) {
      const [a, b] = [randomOperator(random, 1 + random.integer(6)), randomOperator(random, 1 + random.integer(6))];
      const [left, right] = [a.toMatrix(), b.toMatrix()];
      expectClose(a.mul(b).toMatrix().data, matrixProduct(left, right, 8));
      expectClose(
        a.sub(b).toMatrix().data,
        left.data.map((part, n) => part - right.data[n]),
      );
      expectClose(a.mul(b).dag().toMatrix().data, b.dag().mul(a.dag()).toMatrix().data);
    }
  });

  it("merges like terms, drops only exact zeros, and never changes an operand", () => {
    const start = op`1e-300 X0 + Z1`;
    const sums = [start.add(spin.z(1)), start.sub(spin.z(1))];
    expect(sums[0].pauliTerms()).toEqual([term("X0", 1e-300), term("Z1", 2)]);
    expect(sums[1].pauliTerms()).toEqual([term("X0", 1e-300)]);
    start.pauliTerms()[0].coefficient.re = 7;
    expect(String(start)).toBe("1e-300 X0 + Z1");
  });

  it("adds up 100,000 terms from either side, and a sum to itself", () => {
    const terms = Array.from({ length: 100_000 }, (_, n) => spin.z(n));
    expect(terms.reduce((sum, next) => sum.add(next)).numTerms).toBe(100_000);
    const sum = terms.reduce((total, next) => next.add(total));
    expect(parseOperator(String(sum)).numTerms).toBe(100_000);
    let doubled = spin.x(0);
    for (let round = 0; round < 80; round++) doubled = doubled.add(doubled);
    expect(doubled.pauliTerms()).toEqual([term("X0", 2 ** 80)]);
  });

  it("refuses what is no qubit, word, number or dimension", () => {
    for (const qubit of [-1, 0.5, undefined, "0"]) expect(() => spin.x(qubit)).toThrow(failure("INVALID_QUBIT"));
    expect(() => spin.word("XA")).toThrow(failure("INVALID_ARGUMENT"));
    expect(() => spin.x(0).mul(Number.NaN)).toThrow(failure("INVALID_ARGUMENT"));
    expect(() => op`1e200 X0`.mul(1e200)).toThrow(/too large/);
    expect(() => spin.x(0).toMatrix([3])).toThrow(/dimension 2/);
    expect(() => spin.x(40).toMatrix()).toThrow(failure("LIMIT_EXCEEDED"));
  });
});

describe("text", () => {
  it.each([
    ["- 2.5 X0 X1 + 5", [term("X0 X1", -2.5), term("", 5)]],
    ["\uFEFF.5*Z3X1\r\n\t+ -1e-2 XIY", [term("X1 Z3", 0.5), term("X0 Y2", -0.01)]],
    ["(1 - 2j) Z0 + i X0 * 3", [term("Z0", 1, -2), term("X0", 0, 3)]],
    ["(X0 + Z0) (X0 - Z0)", [term("Y0", 0, 2)]],
    ["0 X0", []],
  ])("reads %j", (text, terms) => {
    expect(parseOperator(text).pauliTerms()).toEqual(terms);
  });

  it.each(["", "X", "X 0", "X0 0.5 Z1", "X0.5", "XY2", "X-1", "(X0", "X0)", "2 +", "1e999", "x0", "NaN", "\uFFFC"])(
    "refuses %j",
    (text) => {
      expect(() => parseOperator(text)).toThrow(failure("PARSE_ERROR"));
    },
  );

  it("names the line, and limits nesting", () => {
    expect(() => parseOperator("X0\n+ Z1\n+ Q2")).toThrow(/Line 3.*Q2/);
    expect(() => parseOperator("(".repeat(1e5))).toThrow(failure("LIMIT_EXCEEDED"));
  });

  it("takes numbers, operators and qubits in a template", () => {
    const mixed = op`${-2} Z${3} X${10} - ${{ re: 0, im: 1 }} ${spin.x(0).add(1)}`;
    expect(mixed.pauliTerms()).toEqual([term("Z3 X10", -2), term("X0", 0, -1), term("", 0, -1)]);
    expect(() => op`Z${1.5}`).toThrow(failure("INVALID_QUBIT"));
    expect(() => op`${"X0"}`).toThrow(failure("INVALID_ARGUMENT"));
  });

  it("reads back exactly what it writes", () => {
    const random = new Random(2);
    const special = [op`0`, op`-1`, op`-i Z2 - X0`, spin.i(4), op`1e21 X0 I3`, spin.z(2).sub(spin.z(2))];
    for (const operator of [...special, ...Array.from({ length: 50 }, () => randomOperator(random, 4))]) {
      const copy = parseOperator(String(operator));
      expect([copy.pauliTerms(), copy.numModes]).toEqual([operator.pauliTerms(), operator.numModes]);
    }
  });
});

describe("an observable", () => {
  it("is compiled once", () => {
    const operator = op`2 Y40 X1 + 3 - Z0`;
    const { words } = toObservable(operator);
    expect([[...words.offsets], [...words.qubits], [...words.letters]]).toEqual([
      [0, 2, 2, 3],
      [1, 40, 0],
      [1, 3, 2],
    ]);
    expect(toObservable(operator).words).toBe(words);
  });

  it("must be Hermitian, at any scale", () => {
    expect(() => toObservable(spin.plus(0).mul(1e-30))).toThrow(/Hermitian/);
  });

  it("is grouped into bases that commute qubit by qubit", () => {
    const bases = measurementBases(toObservable(op`5 + Z0 + X0 X1 + Z1 + X1 Y2 + Y0 Y1`));
    const labels = bases.map(({ factors }) => factors.map(({ label }) => label).join(" "));
    expect(labels).toEqual(["X0 X1 Y2", "Y0 Y1", "Z0 Z1"]);
  });
});
