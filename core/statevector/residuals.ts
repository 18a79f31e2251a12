import { z } from "zod";
import type { ComplexData } from "../circuits/kernels/complex-data.js";
import { checkOptions, wrongArgument } from "../extension/index.js";
import { isWholeNumber } from "../math/integers.js";
import { type LayoutOptions, layoutOptions, readFinite, transposeInPlace } from "./matrices.js";

const schema = z.object(layoutOptions);

function readSquare(owner: string, matrix: ComplexData): { parts: Float64Array; size: number } {
  const parts = readFinite(owner, matrix);
  const size = Math.sqrt(parts.length / 2);
  if (isWholeNumber(size, 1)) return { parts, size };
  throw wrongArgument(owner, `needs a square matrix, but got ${parts.length / 2} complex entries`);
}

/** The sum of the absolute values of the entries of A A† - I: 0 for a unitary matrix. */
export function unitaryResidual(matrix: ComplexData, options?: LayoutOptions): number {
  const { layout } = checkOptions(schema, options, "unitaryResidual");
  const { parts, size } = readSquare("unitaryResidual", matrix);
  if (layout === "column") transposeInPlace(parts, size, "dense");
  const width = 2 * size;
  let sum = 0;
  for (let first = 0; first < parts.length; first += width) {
    for (let second = 0; second <= first; second += width) {
      let re = first === second ? -1 : 0;
      let im = 0;
      for (let n = 0; n < width; n += 2) {
        re += parts[first + n] * parts[second + n] + parts[first + n + 1] * parts[second + n + 1];
        im += parts[first + n + 1] * parts[second + n] - parts[first + n] * parts[second + n + 1];
      }
      sum += (first === second ? 1 : 2) * Math.hypot(re, im);
    }
  }
  return sum;
}

/**
 * The sum of the squared absolute values of the entries of (M - M†) / 2: 0 for a Hermitian matrix, in either layout.
 */
export function hermitianResidual(matrix: ComplexData): number {
  const { parts, size } = readSquare("hermitianResidual", matrix);
  let sum = 0;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const own = 2 * (row * size + column);
      const mirror = 2 * (column * size + row);
      sum += (parts[own] - parts[mirror]) ** 2 + (parts[own + 1] + parts[mirror + 1]) ** 2;
    }
  }
  return sum / 4;
}
