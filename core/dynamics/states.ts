import { KetworkError, showValue } from "../extension/index.js";
import type { Scalar } from "../math/complex.js";
import { Tensor } from "../math/index.js";
import { isIndex, isWholeNumber } from "../math/integers.js";
import { sizeOfSpace } from "../operators/embed.js";
import { type MatrixLike, readComplexArray } from "../operators/read-matrix.js";
import { checkStateFits } from "./frame.js";

/** A state vector, a density matrix, "zero" for the lowest level of every mode, or "uniform" for equal amplitudes. */
export type InitialState = MatrixLike | readonly Scalar[] | "zero" | "uniform";

export interface HostState {
  readonly isMixed: boolean;
  /** Row-major and interleaved. */
  readonly data: Float64Array;
}

/** The state vector in which mode `m` is at `levels[m]`. */
export function basisState(dimensions: readonly number[], levels: readonly number[]): Tensor<"complex"> {
  if (!Array.isArray(dimensions) || !dimensions.every((size) => isWholeNumber(size, 1))) {
    const message = `basisState takes a positive integer for each mode's dimension, but got ${showValue(dimensions)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  if (!Array.isArray(levels) || levels.length !== dimensions.length) {
    const message = `basisState takes a level for each of ${dimensions.length} modes, but got ${showValue(levels)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const state = Tensor.complex([checkStateFits(dimensions, false)]);
  let index = 0;
  for (let mode = dimensions.length - 1; mode >= 0; mode--) {
    if (!isIndex(levels[mode], dimensions[mode])) {
      const message = `Mode ${mode} has the levels 0 to ${dimensions[mode] - 1}, but got ${showValue(levels[mode])}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    index = index * dimensions[mode] + levels[mode];
  }
  state.data[2 * index] = 1;
  return state;
}

function namedState(name: "zero" | "uniform", dimensions: readonly number[]): Float64Array {
  const size = checkStateFits(dimensions, false);
  const data = new Float64Array(2 * size);
  if (name === "zero") data[0] = 1;
  else for (let n = 0; n < size; n++) data[2 * n] = 1 / Math.sqrt(size);
  return data;
}

export function readState(state: unknown, dimensions: readonly number[]): HostState {
  if (state === "zero" || state === "uniform") return { isMixed: false, data: namedState(state, dimensions) };
  const size = sizeOfSpace(dimensions);
  const array = readComplexArray(state);
  if (typeof array !== "string" && [`${size}`, `${size},${size}`].includes(`${array.shape}`)) {
    return { isMixed: array.shape.length === 2, data: array.data };
  }
  const expected = `a vector of ${size} finite numbers, a ${size} by ${size} matrix, "zero" or "uniform"`;
  const given = typeof array === "string" ? array : `an array of shape [${array.shape.join(", ")}]`;
  const message = `A state of dimensions [${dimensions.join(", ")}] is ${expected}, but got ${given}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

/** The state as a density matrix. */
export function densityMatrixOf({ isMixed, data }: HostState): Float64Array {
  if (isMixed) return data;
  const size = data.length / 2;
  const matrix = new Float64Array(2 * size * size);
  for (let row = 0; row < size; row++) {
    const re = data[2 * row];
    const im = data[2 * row + 1];
    if (re === 0 && im === 0) continue;
    for (let column = 0; column < size; column++) {
      matrix[2 * (row * size + column)] = re * data[2 * column] + im * data[2 * column + 1];
      matrix[2 * (row * size + column) + 1] = im * data[2 * column] - re * data[2 * column + 1];
    }
  }
  return matrix;
}

/** Whether its density matrix is Hermitian, to within the rounding of each element. */
export function isHermitianState({ isMixed, data }: HostState): boolean {
  if (!isMixed) return true;
  const size = Math.sqrt(data.length / 2);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      const here = 2 * (row * size + column);
      const there = 2 * (column * size + row);
      const gap = Math.abs(data[here] - data[there]) + Math.abs(data[here + 1] + data[there + 1]);
      if (gap > 4 * Number.EPSILON * (Math.abs(data[here]) + Math.abs(data[here + 1]))) return false;
    }
  }
  return true;
}
