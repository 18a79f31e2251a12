import { SparseMatrix } from "../../math/sparse-matrix.js";
import { sizeOfSpace } from "../../operators/embed.js";

/** The matrix with a single 1. */
export function unitMatrix(size: number, place: number): SparseMatrix {
  const matrix = new SparseMatrix(size);
  matrix.push(Math.floor(place / size), place % size, 1, 0);
  return matrix;
}

/**
 * Writes a matrix on several operands as a sum of `unitMatrix` on the outer ones times a slice on the others. Returns
 * the slices that are not zero, by the place of that 1.
 */
export function sliceMatrix(
  matrix: SparseMatrix,
  sizes: readonly number[],
  isOuter: readonly boolean[],
): Map<number, SparseMatrix> {
  let outer = [0];
  let inner = [0];
  for (const [operand, size] of sizes.entries()) {
    const extend = (indices: number[], grows: boolean) =>
      indices.flatMap((index) => Array.from({ length: size }, (_, level) => (grows ? index * size + level : index)));
    outer = extend(outer, isOuter[operand]);
    inner = extend(inner, !isOuter[operand]);
  }
  const outerSize = sizeOfSpace(sizes.filter((_, operand) => isOuter[operand]));
  const slices = new Map<number, SparseMatrix>();
  for (let n = 0; n < matrix.count; n++) {
    const place = outer[matrix.rows[n]] * outerSize + outer[matrix.columns[n]];
    const slice = slices.get(place) ?? new SparseMatrix(matrix.size / outerSize);
    slice.push(inner[matrix.rows[n]], inner[matrix.columns[n]], matrix.re[n], matrix.im[n]);
    slices.set(place, slice);
  }
  return slices;
}
