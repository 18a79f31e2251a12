import { KetworkError, showValue } from "../extension/errors.js";
import { isWholeNumber } from "../math/integers.js";
import { Tensor } from "../math/tensor.js";
import { embedProduct } from "./embed.js";
import type { ParameterValues } from "./factors.js";
import { ModeSpace } from "./space.js";
import type { Term } from "./terms.js";

/** A dense matrix of 2^13 rows takes 1 GiB. */
export const MAX_MATRIX_QUBITS = 13;

function checkDimensions(dimensions: readonly number[], numModes: number): void {
  const arePositive = Array.isArray(dimensions) && dimensions.every((size) => isWholeNumber(size, 1));
  if (!arePositive || dimensions.length < numModes) {
    const expected = `a positive integer for each of at least ${numModes} modes`;
    throw new KetworkError("INVALID_ARGUMENT", `toMatrix takes ${expected}, but got ${showValue(dimensions)}.`);
  }
}

function checkAllAreQubits(terms: readonly Term[]): void {
  for (const factor of terms.flatMap((term) => term.tail ?? [])) {
    if (factor.kind === "scalar" || factor.source.dimensions.every((size) => size === 2)) continue;
    throw new KetworkError("INVALID_ARGUMENT", `${factor.label} is not on qubits. Give toMatrix the dimensions.`);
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
  parameters: ParameterValues,
): Tensor<"complex"> {
  if (dimensions !== undefined) checkDimensions(dimensions, numModes);
  else checkAllAreQubits(terms);
  const size = dimensions?.reduce((product, dimension) => product * dimension, 1) ?? 2 ** numModes;
  if (size > 2 ** MAX_MATRIX_QUBITS) {
    const message = `The matrix would have ${size} rows, and the limit is ${2 ** MAX_MATRIX_QUBITS}. Use pauliTerms().`;
    throw new KetworkError("LIMIT_EXCEEDED", message);
  }
  const strides = [1];
  for (let mode = 0; mode < numModes; mode++) strides.push(strides[mode] * (dimensions?.[mode] ?? 2));
  const data = new Float64Array(2 * size * size);
  const space = new ModeSpace(dimensions ?? new Array(numModes).fill(2), terms);
  const evaluate = space.evaluator(parameters);
  for (const term of terms) {
    if (term.tail) {
      const { coefficient, locals } = evaluate(term);
      embedProduct(coefficient, locals, space.dimensions).addTo(data);
    } else {
      addTerm(data, size, strides, term);
    }
  }
  return Tensor.complex([size, size], data);
}
