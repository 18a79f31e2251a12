import { KetworkError, showValue } from "../extension/errors.js";
import { Tensor } from "../math/tensor.js";
import type { Term } from "./terms.js";

/** A dense matrix of 2^13 rows takes 1 GiB. */
export const MAX_MATRIX_QUBITS = 13;

function checkDimensions(dimensions: readonly number[], terms: readonly Term[], numModes: number): void {
  const isList = Array.isArray(dimensions) && dimensions.every((size) => Number.isInteger(size) && size > 0);
  if (!isList || dimensions.length < numModes) {
    const expected = `a positive integer for each of at least ${numModes} modes`;
    throw new KetworkError("INVALID_ARGUMENT", `toMatrix takes ${expected}, but got ${showValue(dimensions)}.`);
  }
  const misfit = terms.flatMap((term) => term.factors).find(({ mode }) => dimensions[mode] !== 2);
  if (misfit) {
    const message = `${misfit.label} needs a mode of dimension 2, but mode ${misfit.mode} has ${dimensions[misfit.mode]}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
}

/** A Pauli product has one entry in each column. */
function addTerm(data: Float64Array, size: number, strides: readonly number[], { coefficient, factors }: Term): void {
  for (let column = 0; column < size; column++) {
    let { re, im } = coefficient;
    let row = column;
    for (const { mode, letter } of factors) {
      const isSet = Math.floor(column / strides[mode]) % 2 === 1;
      if (letter & 1) row += isSet ? -strides[mode] : strides[mode];
      if (letter & 2 && isSet) [re, im] = [-re, -im];
      // Y is iXZ.
      if (letter === 3) [re, im] = [-im, re];
    }
    data[2 * (row * size + column)] += re;
    data[2 * (row * size + column) + 1] += im;
  }
}

export function matrixOfTerms(
  terms: readonly Term[],
  numModes: number,
  dimensions: readonly number[] | undefined,
): Tensor<"complex"> {
  if (dimensions !== undefined) checkDimensions(dimensions, terms, numModes);
  const size = dimensions?.reduce((product, dimension) => product * dimension, 1) ?? 2 ** numModes;
  if (size > 2 ** MAX_MATRIX_QUBITS) {
    const message = `The matrix would have ${size} rows, and the limit is ${2 ** MAX_MATRIX_QUBITS}. Use pauliTerms().`;
    throw new KetworkError("LIMIT_EXCEEDED", message);
  }
  const strides = [1];
  for (let mode = 0; mode < numModes; mode++) strides.push(strides[mode] * (dimensions?.[mode] ?? 2));
  const data = new Float64Array(2 * size * size);
  for (const term of terms) addTerm(data, size, strides, term);
  return Tensor.complex([size, size], data);
}
