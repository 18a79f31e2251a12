import { Tensor } from "ketwork";
import { matrixFrom } from "./dense.js";

// Naive dense states on modes of any dimension: interleaved vectors, with mode 0 the least significant digit.

export const range = (length) => Array.from({ length }, (_, n) => n);
export const sizeOf = (extents) => extents.reduce((size, extent) => size * extent, 1);

export function randomTensor(random, shape, kind = "complex") {
  const tensor = Tensor[kind](shape);
  tensor.data.set(tensor.data.map(() => random.normal()));
  return tensor;
}

export function digitsOf(index, dimensions) {
  return dimensions.map((levels, mode) => Math.floor(index / sizeOf(dimensions.slice(0, mode))) % levels);
}

/** The value that `modes` spell, the first the least significant. */
export function valueOn(digits, modes, dimensions) {
  return modes.reduceRight((high, mode) => high * dimensions[mode] + digits[mode], 0);
}

/** Every pair of indices that agree on all modes but these, with the values of these. */
function* pairsAgreeingOff(modes, dimensions) {
  const others = range(dimensions.length).filter((mode) => !modes.includes(mode));
  const groups = range(sizeOf(others.map((mode) => dimensions[mode]))).map(() => []);
  for (const index of range(sizeOf(dimensions))) {
    const digits = digitsOf(index, dimensions);
    groups[valueOn(digits, others, dimensions)].push({ index, value: valueOn(digits, modes, dimensions) });
  }
  for (const group of groups) for (const row of group) for (const column of group) yield [row, column];
}

function addProduct(target, at, [aRe, aIm], [bRe, bIm]) {
  target[2 * at] += aRe * bRe - aIm * bIm;
  target[2 * at + 1] += aRe * bIm + aIm * bRe;
}

const entry = (data, at, sign = 1) => [data[2 * at], sign * data[2 * at + 1]];

/** The first of `modes` is the most significant in `matrix`. */
export function applyDense(vector, dimensions, { matrix, modes }) {
  const result = new Float64Array(vector.length);
  for (const [row, column] of pairsAgreeingOff([...modes].reverse(), dimensions)) {
    addProduct(
      result,
      row.index,
      entry(matrix.data, row.value * matrix.shape[0] + column.value),
      entry(vector, column.index),
    );
  }
  return result;
}

export function denseInner(bra, ket) {
  const sum = [0, 0];
  for (let at = 0; at < bra.length / 2; at++) addProduct(sum, 0, entry(bra, at, -1), entry(ket, at));
  return sum;
}

export function normalized(vector) {
  const norm = Math.sqrt(denseInner(vector, vector)[0]);
  return vector.map((part) => part / norm);
}

export function denseDensity(vector, dimensions, modes) {
  const unit = normalized(vector);
  const size = sizeOf(modes.map((mode) => dimensions[mode]));
  const density = Tensor.complex([size, size]);
  for (const [row, column] of pairsAgreeingOff(modes, dimensions)) {
    addProduct(density.data, row.value * size + column.value, entry(unit, row.index), entry(unit, column.index, -1));
  }
  return density;
}

/** The product of a chain's matrices, each picked from its tensor by the middle indices. */
function chainEntry(tensors, middles) {
  const row = tensors.reduce(
    (left, tensor, site) => {
      const right = new Float64Array(2 * tensor.shape.at(-1));
      for (const from of range(tensor.shape[0])) {
        for (const to of range(tensor.shape.at(-1))) {
          const { re, im } = tensor.at([from, ...middles[site], to]);
          addProduct(right, to, entry(left, from), [re, im]);
        }
      }
      return right;
    },
    [1, 0],
  );
  return { re: row[0], im: row[1] };
}

export function denseOfTensors(tensors) {
  const dimensions = tensors.map(({ shape }) => shape[1]);
  const entryAt = (index) =>
    chainEntry(
      tensors,
      digitsOf(index, dimensions).map((digit) => [digit]),
    );
  return matrixFrom(sizeOf(dimensions), 1, entryAt).data;
}

/** With the first tensor the least significant. */
export function denseOfMpo(tensors) {
  const dimensions = tensors.map(({ shape }) => shape[1]);
  return matrixFrom(sizeOf(dimensions), sizeOf(dimensions), (row, column) => {
    const [outputs, inputs] = [digitsOf(row, dimensions), digitsOf(column, dimensions)];
    return chainEntry(
      tensors,
      outputs.map((output, site) => [output, inputs[site]]),
    );
  });
}

/** `middles` has the inner extents of each tensor. */
export function randomChain(random, middles, largestBond = 4) {
  const bonds = [1, ...middles.slice(1).map(() => 1 + random.integer(largestBond)), 1];
  return middles.map((middle, site) => randomTensor(random, [bonds[site], ...middle, bonds[site + 1]]));
}
