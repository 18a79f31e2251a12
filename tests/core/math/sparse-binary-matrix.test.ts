import { Tensor } from "ketwork";
import { parseBinaryMatrix, SparseBinaryMatrix } from "ketwork/qec";
import { expect, test } from "vitest";

const dense = [
  [1, 0, 1],
  [0, 1, 1],
];
const alist = "3 2\n2 2\n1 1 2\n2 2\n1 0\n2 0\n1 2\n1 3\n2 3\n";

test("rows, columns and tensors give the same matrix", () => {
  const matrix = SparseBinaryMatrix.from(dense);
  expect(SparseBinaryMatrix.fromColumns(2, [[0], [0, 1, 0], [1, 0]])).toEqual(matrix);
  expect(SparseBinaryMatrix.from(Tensor.bytes([2, 3], Uint8Array.from(dense.flat())))).toEqual(matrix);
  expect(matrix.transpose().toArray()).toEqual([
    [1, 0],
    [0, 1],
    [1, 1],
  ]);
  expect([...matrix.multiply([1, 0, 1])]).toEqual([0, 1]);
  expect(() => SparseBinaryMatrix.from([[1, 0], [1]])).toThrow(/Row 1/);
  expect(() => SparseBinaryMatrix.from([[1, 2]])).toThrow(/0 or 1/);
});

test.each([
  "101\n011",
  "# H\r\n1,0,1\r\n0,1,1\r\n",
  "1.000e+00 0.000e+00 1.0\n0 1 1",
  JSON.stringify(dense),
  JSON.stringify(dense, null, 2),
  alist,
  alist.replaceAll(" 0", ""),
  "%%MatrixMarket matrix coordinate pattern general\n% H\n2 3 4\n1 1\n2 2\n1 3\n2 3",
  "%%MatrixMarket matrix coordinate real general\n2 3 5\n1 1 1.0\n2 2 1\n1 3 1\n2 3 1\n2 1 0",
  "%%MatrixMarket matrix array integer general\n2 3\n1\n0\n0\n1\n1\n1",
])("%j is read", (text) => {
  expect(parseBinaryMatrix(text).toArray()).toEqual(dense);
});

test("a symmetric Matrix Market file is mirrored", () => {
  const matrix = parseBinaryMatrix("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1");
  expect(matrix.toArray()).toEqual([
    [1, 1],
    [1, 0],
  ]);
});

test.each([
  ["101\n01", /Line 2: Expected 3/],
  ["", /no matrix/],
  ["#N/A,0\n1,1", /Line 1.*#N\/A/],
  ["1,,0\n0,,1", /Line 1/],
  [alist.replace("2 3\n", "1 3\n"), /disagrees/],
  ["%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1", /should have 2/],
  ["%%MatrixMarket matrix coordinate pattern general\n2 3 1\n3 1", /Line 3.*outside/],
])("%j is refused", (text, message) => {
  expect(() => parseBinaryMatrix(text)).toThrow(message);
});

test("an alist whose sizes look like bits is still told from text", () => {
  const ones = (count) => "1 ".repeat(count);
  const text = `10 1\n1 10\n${ones(10)}\n10\n${"1\n".repeat(10)}1 2 3 4 5 6 7 8 9 10`;
  expect(parseBinaryMatrix(text).toArray()).toEqual([new Array(10).fill(1)]);
});
