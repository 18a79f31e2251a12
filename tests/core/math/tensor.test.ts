import fc from "fast-check";
import { Tensor } from "ketwork";
import { expect, test } from "vitest";
import { failure } from "../../support/failure.js";

function allIndices([extent, ...rest]) {
  if (extent === undefined) return [[]];
  return Array.from({ length: extent }, (_, i) => allIndices(rest).map((tail) => [i, ...tail])).flat();
}

test("the last index runs fastest, and complex numbers are interleaved", () => {
  const property = fc.property(fc.array(fc.integer({ min: 0, max: 3 }), { maxLength: 4 }), (shape) => {
    const tensor = Tensor.complex(shape);
    const indices = allIndices(shape);
    for (const [n, index] of indices.entries()) tensor.set(index, { re: n, im: n + 0.5 });
    expect([tensor.rank, tensor.size]).toEqual([shape.length, indices.length]);
    expect([...tensor.data]).toEqual(indices.flatMap((_, n) => [n, n + 0.5]));
    expect(indices.map((index) => tensor.at(index))).toEqual(indices.map((_, n) => ({ re: n, im: n + 0.5 })));
  });
  fc.assert(property, { seed: 1 });
});

test("data is borrowed, copied or taken", () => {
  const data = Float64Array.of(1, 2);
  const [borrowed, copied] = [Tensor.real([2], data), Tensor.real([2], data, { ownership: "copy" })];
  data[0] = 7;
  expect([borrowed.at([0]), copied.at([0])]).toEqual([7, 1]);

  const taken = Tensor.real([2], data, { ownership: "take" });
  expect([[...taken.data], data.length]).toEqual([[7, 2], 0]);
  expect(() => borrowed.at([0])).toThrow(failure("DISPOSED"));
});

test("precision follows the data unless it is given", () => {
  expect(Tensor.complex([1], new Float32Array(2)).clone().data).toBeInstanceOf(Float32Array);
  expect(Tensor.real([1], [0.1], { precision: "single" }).at([0])).toBe(Math.fround(0.1));
  expect(Tensor.real([1], Int32Array.of(3)).data).toEqual(Float64Array.of(3));
});

test("reshape shares the data, and clone does not", () => {
  const shape = [2, 3];
  const matrix = Tensor.bytes(shape, [1, 2, 3, 4, 5, 6]);
  const [reshaped, clone] = [matrix.reshape([3, 2]), matrix.clone()];
  shape[1] = 9;
  matrix.set([1, 0], 255);
  expect([reshaped.at([1, 1]), clone.at([1, 0])]).toEqual([255, 4]);
});

test.each([
  [() => Tensor.real([2, -1]), /axis 1/],
  [() => Tensor.real([1.5]), /axis 0/],
  [() => Tensor.real(3), /array of extents/],
  [() => Tensor.complex([2, 3], new Float64Array(6)), /needs 12 numbers, but got 6/],
  [() => Tensor.real([1], null), /but got null/],
  [() => Tensor.real([1, 1], [[1]]), /flat list/],
  [() => Tensor.bytes([2], [1, 256]), /entry 1 is 256/],
  [() => Tensor.real([1], [1], { ownership: "borrow" }), /only a Float64Array/],
  [() => Tensor.real([1], new Float64Array(2).subarray(1), { ownership: "take" }), /holds other data/],
  [() => Tensor.real([2, 3]).at([0, 3]), /3 is not on axis 1/],
  [() => Tensor.real([2, 3]).at([0]), /2 indices/],
  [() => Tensor.real([2, 3]).reshape([5]), /needs 5 numbers/],
  [() => Tensor.bytes([1]).set([0], 0.5), /0 to 255/],
  [() => Tensor.complex([1]).set([0], { re: 1 }), /re, im/],
])("bad input is refused: %s", (attempt, message) => {
  expect(attempt).toThrow(failure("INVALID_ARGUMENT", message));
});

test("a tensor that cannot be allocated gives its size", () => {
  expect(() => Tensor.real([2 ** 25, 2 ** 25])).toThrow(failure("OUT_OF_MEMORY", /9007199254740992 bytes/));
});
