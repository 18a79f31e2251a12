import { z } from "zod";
import { checkQubits } from "../circuits/check-operation.js";
import type { Control } from "../circuits/index.js";
import { type ComplexData, readComplexData } from "../circuits/kernels/complex-data.js";
import { wrongArgument } from "../extension/errors.js";
import { conjugateInPlace } from "../math/complex.js";
import { Tensor } from "../math/index.js";
import { type ControlOptions, controlOptions, controlsOf } from "./arguments.js";
import type { VectorOperation } from "./engine.js";
import { checkOperationQubits } from "./store.js";

export type MatrixType = "dense" | "diagonal" | "anti-diagonal";

export interface LayoutOptions {
  /** Whether a matrix is given row by row, the default, or column by column. */
  readonly layout?: "row" | "column";
}

export interface MatrixFormat extends LayoutOptions {
  /** "dense" by default. The others give only their 2^n entries that can be nonzero. */
  readonly type?: MatrixType;
}

export interface MatrixOptions extends MatrixFormat, ControlOptions {
  readonly adjoint?: boolean;
}

/** A list of matrices, or one typed array or Tensor that holds them one after another. */
export type Matrices = readonly ComplexData[] | Float64Array | Float32Array | Tensor;

export const layoutOptions = { layout: z.enum(["row", "column"]).optional() };
export const formatOptions = { ...layoutOptions, type: z.enum(["dense", "diagonal", "anti-diagonal"]).optional() };
export const matrixOptions = { ...formatOptions, ...controlOptions, adjoint: z.boolean().optional() };

/** An interleaved copy. */
export function readFinite(owner: string, data: ComplexData): Float64Array {
  const parts = readComplexData(data, owner);
  for (let part = 0; part < parts.length; part++) {
    if (Number.isFinite(parts[part])) continue;
    throw wrongArgument(owner, `needs finite numbers, but entry ${part >> 1} has ${parts[part]}`);
  }
  return parts;
}

function swapEntries(parts: Float64Array, first: number, second: number): void {
  for (let half = 0; half < 2; half++) {
    const kept = parts[2 * first + half];
    parts[2 * first + half] = parts[2 * second + half];
    parts[2 * second + half] = kept;
  }
}

export function transposeInPlace(parts: Float64Array, size: number, type: MatrixType): void {
  if (type === "anti-diagonal") {
    for (let row = 0; 2 * row < size; row++) swapEntries(parts, row, size - 1 - row);
  } else if (type === "dense") {
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < row; column++) swapEntries(parts, row * size + column, column * size + row);
    }
  }
}

const countEntries = (numTargets: number, type: MatrixType): number => (type === "dense" ? 4 : 2) ** numTargets;

function arrange(owner: string, parts: Float64Array, numTargets: number, options: MatrixOptions): Float64Array {
  const { type = "dense", layout, adjoint = false } = options;
  const expected = countEntries(numTargets, type);
  if (parts.length !== 2 * expected) {
    const need = `needs ${expected} complex entries for a ${type} matrix on ${numTargets} qubit(s)`;
    throw wrongArgument(owner, `${need}, but got ${parts.length / 2}. A typed array has two numbers for each`);
  }
  if ((layout === "column") !== adjoint) transposeInPlace(parts, 2 ** numTargets, type);
  if (adjoint) conjugateInPlace(parts);
  return parts;
}

/** A row-major copy, with the adjoint taken if that is asked for. */
export function readMatrix(
  owner: string,
  matrix: ComplexData,
  numTargets: number,
  options: MatrixOptions,
): Float64Array {
  return arrange(owner, readFinite(owner, matrix), numTargets, options);
}

export function readMatrices(
  owner: string,
  matrices: Matrices,
  numTargets: number,
  options: MatrixOptions,
): Float64Array[] {
  const isJoined = matrices instanceof Tensor || ArrayBuffer.isView(matrices);
  if (!isJoined && !(Array.isArray(matrices) && matrices.length > 0)) {
    throw wrongArgument(owner, "needs a list of one or more matrices, or one typed array that holds them");
  }
  if (!isJoined) return Array.from(matrices, (matrix) => readMatrix(owner, matrix, numTargets, options));
  const all = readFinite(owner, matrices);
  const stride = 2 * countEntries(numTargets, options.type ?? "dense");
  return Array.from({ length: Math.max(1, Math.ceil(all.length / stride)) }, (_, index) =>
    arrange(owner, all.subarray(index * stride, (index + 1) * stride), numTargets, options),
  );
}

export function joinMatrices(matrices: readonly Float64Array[]): Float64Array {
  const joined = new Float64Array(matrices.length * matrices[0].length);
  for (const [index, matrix] of matrices.entries()) joined.set(matrix, index * matrix.length);
  return joined;
}

/** The qubits of an operation. The order of targets is that of operations: the reverse of this library's. */
export interface Operands {
  readonly targets: readonly number[];
  readonly controls: readonly Control[];
}

export function operandsOf(
  owner: string,
  targets: readonly number[],
  options: ControlOptions,
  numQubits: number,
): Operands {
  checkQubits(owner, targets, numQubits);
  const operands = { targets: [...targets].reverse(), controls: controlsOf(owner, options) };
  if (operands.controls.length > 0) checkOperationQubits(owner, operands, numQubits);
  return operands;
}

/** The operations that apply a row-major matrix. An anti-diagonal one is a diagonal after a flip of every target. */
export function matrixOperations(
  entries: Float64Array,
  { targets, controls }: Operands,
  type: MatrixType = "dense",
): VectorOperation[] {
  if (type === "dense" && targets.length > 0) {
    return [{ kind: "unitary", name: "matrix", matrix: entries, targets, controls }];
  }
  const flips = (type === "anti-diagonal" ? targets : []).map(
    (target): VectorOperation => ({ kind: "gate", name: "x", angles: [], targets: [target], controls }),
  );
  return [...flips, { kind: "diagonal", entries, targets, controls }];
}

export function denseFrom(entries: Float64Array, type: MatrixType = "dense"): Float64Array {
  if (type === "dense") return entries;
  const size = entries.length / 2;
  const dense = new Float64Array(2 * size * size);
  for (let row = 0; row < size; row++) {
    const column = type === "diagonal" ? row : size - 1 - row;
    dense.set(entries.subarray(2 * row, 2 * row + 2), 2 * (row * size + column));
  }
  return dense;
}
