import { expect, test } from "vitest";
import { expectSameDistribution, version2, version3 } from "../../../support/qasm.js";
import { referenceDistribution } from "../../../support/reference-backend.js";

const numberOf = (bits) => Number.parseInt([...bits].reverse().join(""), 2);

/** Runs `body` on every value of c and d; it must flip `flag` exactly where `expected` says. */
function expectFlag(body, expected) {
  const circuit = version3(`qubit[3] a; qubit[2] b; qubit flag; bit[3] c; bit[2] d; bit f;
    h a; h b; c = measure a; d = measure b; ${body} f = measure flag;`);
  const outcomes = [...referenceDistribution(circuit).keys()];
  expect(outcomes).toHaveLength(32);
  const wanted = outcomes.map(
    (bits) => bits.slice(0, 5) + Number(expected(numberOf(bits.slice(0, 3)), numberOf(bits.slice(3, 5)))),
  );
  expect(outcomes).toEqual(wanted);
}

test.each([
  ["c == 3", (c) => c === 3],
  ["c == 11", () => false],
  ['c != "011"', (c) => c !== 3],
  ["c[0] && !c[1]", (c) => (c & 3) === 1],
  ["c[2] == true || d == 1", (c, d) => c >= 4 || d === 1],
  ["c[0] ^ d[1]", (c, d) => (c & 1) !== d >> 1],
  ["c == d", (c, d) => c === d],
  ["c < d", (c, d) => c < d],
  ["c > 4", (c) => c > 4],
  ["c <= 7", () => true],
  ["2 >= c", (c) => c <= 2],
  ["(c & 5) == 1", (c) => (c & 5) === 1],
  ["c << 1 >= 4", (c) => ((c << 1) & 7) >= 4],
  ["~c == 2", (c) => c === 5],
  ["!c", (c) => c === 0],
  ["c[1:2] == 2", (c) => c >> 1 === 2],
  ["c + d == 2", (c, d) => (c + d) % 8 === 2],
  ["c - d > 5", (c, d) => ((c - d) & 7) > 5],
  ["c * d == 6", (c, d) => (c * d) % 8 === 6],
  ["uint[8](c) + 7 > 10", (c) => c > 3],
  ["c[0] + c[1] + c[2] >= 2", (c) => [3, 5, 6, 7].includes(c)],
  ["popcount(c) == 1", (c) => [1, 2, 4].includes(c)],
])("if (%s)", (condition, expected) => expectFlag(`if (${condition}) x flag;`, expected));

test.each([
  ["if (c == 1) x flag; else if (d == 2) { x flag; } else z flag;", (c, d) => c === 1 || d === 2],
  [
    "int s; s = c; switch (s) { case 0, 5 { x flag; } case 1 {} default { if (d[0]) x flag; } }",
    (c, d) => c === 0 || c === 5 || (c !== 1 && d % 2 === 1),
  ],
  ["bool both = c[0] && d[0]; if (both) x flag;", (c, d) => (c & d & 1) === 1],
  ["for int i in [0:2] { if (c[i]) break; x flag; }", (c) => c === 0 || (c & 3) === 2],
  ["for int i in [0:2] { if (c[i]) continue; x flag; }", (c) => [0, 3, 5, 6].includes(c)],
  ["for int i in [0:1] { if (c[i]) { if (d[i]) break; } x flag; } x flag;", (c, d) => (c & d & 3) !== 2],
])("%s", (body, expected) => expectFlag(body, expected));

test("a while loop repeats until its bit clears", () => {
  const looped = version3("qubit q; bit c; x q; c = measure q; while (c) { ry(2.5) q; c = measure q; }");
  expect(looped.operations.at(-1).kind).toBe("while");
  expectSameDistribution(looped, version3("qubit q; bit c; c = measure q;"));
});

test.each([31, 32, 33, 54, 65])("a register of %i bits is compared exactly", (width) => {
  const value = 2n ** BigInt(width - 1) + 1n;
  const { condition } = version2(`qreg q[1]; creg c[${width}]; if (c == ${value}) x q;`).operations[0];
  expect(condition).toEqual({ kind: "equal", bits: [...new Array(width).keys()], value });
});
