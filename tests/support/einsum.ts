import { Tensor } from "ketwork";
import { Random } from "../../core/math/random.js";
import { expectClose } from "./expectations.js";

const range = (length) => Array.from({ length }, (_, n) => n);

export const elementTypes = ["real", "complex"].flatMap((kind) =>
  ["double", "single"].map((precision) => ({ kind, precision })),
);

export function randomTensor(random, shape, { kind = "complex", precision = "double" } = {}) {
  const tensor = Tensor[kind](shape, undefined, { precision });
  for (let n = 0; n < tensor.data.length; n++) tensor.data[n] = 2 * random.uniform() - 1;
  return tensor;
}

function stridesOf(axes, modes, extents) {
  const strides = modes.map(() => 0);
  axes.reduceRight((stride, mode) => {
    strides[modes.indexOf(mode)] += stride;
    return stride * extents.get(mode);
  }, 1);
  return strides;
}

/** One loop over every mode. Gives numbers in double precision, complex if any operand is. */
export function naiveEinsum({ inputs, output }, operands) {
  const extents = new Map(inputs.flatMap((axes, n) => axes.map((mode, axis) => [mode, operands[n].shape[axis]])));
  const modes = [...extents.keys()];
  const limits = [...extents.values()];
  const strides = [...inputs, output].map((axes) => stridesOf(axes, modes, extents));
  const offsets = strides.map(() => 0);
  const digits = modes.map(() => 0);
  const isComplex = operands.map((operand) => operand.kind === "complex");
  const data = operands.map((operand) => new Float64Array(operand.data));
  const result = new Float64Array(2 * output.reduce((size, mode) => size * extents.get(mode), 1));
  for (let left = limits.reduce((a, b) => a * b, 1); left > 0; left--) {
    let re = 1;
    let im = 0;
    for (let n = 0; n < data.length; n++) {
      const x = data[n][isComplex[n] ? 2 * offsets[n] : offsets[n]];
      const y = isComplex[n] ? data[n][2 * offsets[n] + 1] : 0;
      const next = re * x - im * y;
      im = re * y + im * x;
      re = next;
    }
    result[2 * offsets[data.length]] += re;
    result[2 * offsets[data.length] + 1] += im;
    for (let mode = 0; mode < modes.length; mode++) {
      const step = digits[mode] + 1 < limits[mode] ? 1 : -digits[mode];
      digits[mode] += step;
      for (let n = 0; n < offsets.length; n++) offsets[n] += step * strides[n][mode];
      if (step === 1) break;
    }
  }
  return isComplex.includes(true) ? result : result.filter((_, n) => n % 2 === 0);
}

/** Within rounding of the tensor's precision, relative to the largest expected number. */
export function expectTensor(tensor, expected) {
  const scale = expected.reduce((most, part) => Math.max(most, Math.abs(part)), 1);
  expectClose(tensor.data, expected, scale * (tensor.data instanceof Float32Array ? 2e-5 : 1e-12));
}

/** Up to six operands on up to eight modes, with traces, hyperedges, scalars and extents of 1 among them. */
export function randomEinsum(seed, type) {
  const random = new Random(seed);
  const extents = range(1 + random.integer(8)).map(() => 1 + random.integer(4));
  const inputs = range(1 + random.integer(6)).map(() =>
    range(random.integer(5)).map(() => random.integer(extents.length)),
  );
  const modes = [...new Set(inputs.flat())];
  const output = random.shuffle([...modes]).slice(0, random.integer(Math.min(modes.length, 4) + 1));
  const shapeOf = (axes) => axes.map((mode) => extents[mode]);
  const operands = inputs.map((axes) => randomTensor(random, shapeOf(axes), type));
  const slicedModes = modes.filter(() => random.uniform() < 0.35);
  return { expression: { inputs, output }, operands, slicedModes, outputShape: shapeOf(output), random };
}

/** `"ab,bc->ac"` with `{ a: 3 }` as an expression and operands. A mode that is not listed has extent 2. */
export function einsumOf(text, extents, type, seed = 1) {
  const random = new Random(seed);
  const [left, right] = text.split("->");
  const inputs = left.split(",").map((term) => [...term]);
  const shapes = inputs.map((axes) => axes.map((mode) => extents[mode] ?? 2));
  return {
    expression: { inputs, output: [...right] },
    operands: shapes.map((shape) => randomTensor(random, shape, type)),
  };
}

/** Steps that reach each kernel of the CPU and of the GPU, with ragged edges. */
export const kernelCases = [
  ["a transposition", "ab->ba", { a: 70, b: 301 }],
  ["a permutation of many modes", "abcdefghijklm->mcaklbjdieghf", {}],
  ["a permutation that keeps the last mode", "abc->bac", { a: 5, b: 37, c: 41 }],
  ["a diagonal", "aba->ba", { a: 45, b: 35 }],
  ["a sum over the middle", "abc->ca", { a: 9, b: 300, c: 11 }],
  ["a matrix product", "ab,bc->ac", { a: 45, b: 70, c: 133 }],
  ["a matrix product into a transposed target", "ba,cb->ca", { a: 37, b: 41, c: 50 }],
  ["a product of scattered modes", "axby,ycxd->dacb", { a: 7, b: 6, c: 9, d: 5, x: 5, y: 7 }],
  ["a batch of products", "abz,bzc->azc", { a: 34, b: 18, c: 35, z: 3 }],
  ["a batch of small products", "zab,zbc->zac", { z: 700, a: 2, b: 3, c: 2 }],
  ["a gate on the first modes", "xyab,abcdefghijkl->xycdefghijkl", {}],
  ["a gate on the last modes", "xylj,abcdefghijkl->abcdefghiykx", {}],
  ["a controlled gate", "kxd,abcdefghijkl->kxabcefghijl", {}],
  ["a diagonal gate", "kd,abcdefghijkl->abcdefghijkl", {}],
  ["a skinny product with odd sides", "ab,bc->ac", { a: 7, b: 131, c: 203 }],
  ["an outer product", "a,b->ab", { a: 70, b: 600 }],
  ["a long inner product", "abc,cab->", { a: 30, b: 50, c: 47 }],
  ["a small result of a long sum", "ab,cb->ca", { a: 9, b: 4200, c: 8 }],
  ["a matrix times a vector", "ab,b->a", { a: 1100, b: 260 }],
];
