import type { Complex } from "../math/complex.js";
import { SparseMatrix } from "../math/sparse-matrix.js";

/** A matrix on some modes, the first of them the most significant. */
export interface LocalMatrix {
  readonly modes: readonly number[];
  readonly matrix: SparseMatrix;
}

export function sizeOfSpace(dimensions: readonly number[]): number {
  return dimensions.reduce((size, dimension) => size * dimension, 1);
}

/** For each index of a local matrix, what its digits add to an index of the whole space. */
function offsetsOf(modes: readonly number[], dimensions: readonly number[]): number[] {
  let offsets = [0];
  for (const mode of modes) {
    const stride = sizeOfSpace(dimensions.slice(0, mode));
    const longer: number[] = [];
    for (const offset of offsets) {
      for (let level = 0; level < dimensions[mode]; level++) longer.push(offset + level * stride);
    }
    offsets = longer;
  }
  return offsets;
}

/** For each index of the whole space, the index of a local matrix that its digits spell. */
function localIndices(modes: readonly number[], dimensions: readonly number[]): Uint32Array {
  const indices = new Uint32Array(sizeOfSpace(dimensions));
  for (const mode of modes) {
    const stride = sizeOfSpace(dimensions.slice(0, mode));
    const levels = dimensions[mode];
    for (let n = 0; n < indices.length; n++) indices[n] = indices[n] * levels + (Math.floor(n / stride) % levels);
  }
  return indices;
}

/** The entries of `left` must be in order of row, and those of the product are, with no place twice. */
function multiplyByLocal(left: SparseMatrix, { modes, matrix }: LocalMatrix, dimensions: readonly number[]) {
  const offsets = offsetsOf(modes, dimensions);
  const indices = localIndices(modes, dimensions);
  const entries = matrix.entriesByRow();
  const product = new SparseMatrix(left.size);
  const latestInColumn = new Int32Array(left.size).fill(-1);
  for (let n = 0; n < left.count; n++) {
    const local = indices[left.columns[n]];
    const list = entries[local];
    for (let k = 0; k < list.length; k++) {
      const entry = list[k];
      const column = left.columns[n] - offsets[local] + offsets[matrix.columns[entry]];
      const re = left.re[n] * matrix.re[entry] - left.im[n] * matrix.im[entry];
      const im = left.re[n] * matrix.im[entry] + left.im[n] * matrix.re[entry];
      const latest = latestInColumn[column];
      if (latest >= 0 && product.rows[latest] === left.rows[n]) {
        product.re[latest] += re;
        product.im[latest] += im;
      } else if (re !== 0 || im !== 0) {
        latestInColumn[column] = product.count;
        product.push(left.rows[n], column, re, im);
      }
    }
  }
  return product;
}

/** The matrix, on the whole space, of `coefficient` times the product of `locals`. */
export function embedProduct(
  coefficient: Complex,
  locals: readonly LocalMatrix[],
  dimensions: readonly number[],
): SparseMatrix {
  let product = new SparseMatrix(sizeOfSpace(dimensions));
  for (let n = 0; n < product.size; n++) product.push(n, n, coefficient.re, coefficient.im);
  for (const local of locals) product = multiplyByLocal(product, local, dimensions);
  return product;
}
