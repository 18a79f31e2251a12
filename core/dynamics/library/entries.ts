import { z } from "zod";
import { checkOptions, functionSchema, KetworkError, showValue } from "../../extension/index.js";
import { Tensor } from "../../math/index.js";
import { SparseMatrix } from "../../math/sparse-matrix.js";
import { callbackGave, callGuarded } from "../../operators/callbacks.js";
import { type MatrixSource, type ParameterValues, uniqueName } from "../../operators/factors.js";
import { type MatrixLike, readComplexArray } from "../../operators/read-matrix.js";

/** `member` is the place in the batch. */
export type MemberCallback<Value> = (parameters: ParameterValues, member: number) => Value;

/** One array, a list or tensor of one for each member of a batch, or a callback that gives a member's. */
export type ElementaryData = MatrixLike | readonly MatrixLike[] | MemberCallback<MatrixLike>;

export interface ElementaryOptions {
  /** For a callback: how many members it serves. By default it is called for member 0, which serves all. */
  readonly batchSize?: number;
  /** For a callback: its derivative for each parameter, in the same form. Without it, differences are taken. */
  readonly gradient?: MemberCallback<Readonly<Record<string, MatrixLike>>>;
}

/** The matrices of an elementary operator. A derivative of `undefined` is zero. */
export interface Entries {
  readonly batchSize: number;
  readonly matrix: MemberCallback<SparseMatrix>;
  readonly derivative?: (parameters: ParameterValues, member: number, name: string) => SparseMatrix | undefined;
}

const optionsSchema = z.object({
  batchSize: z.int().min(1).optional(),
  gradient: functionSchema<NonNullable<ElementaryOptions["gradient"]>>().optional(),
});

/** How one kind of array becomes a matrix. */
interface Format {
  readonly owner: string;
  readonly expected: string;
  /** Undefined for a wrong shape. */
  convert(rows: number, columns: number, data: Float64Array): SparseMatrix | undefined;
}

/** One matrix for each member, or what `value` is instead. */
function readMembers(value: unknown, format: Format): SparseMatrix[] | string {
  const isListOfTensors = Array.isArray(value) && value[0] instanceof Tensor;
  const members: SparseMatrix[] = [];
  for (const array of (isListOfTensors ? value : [value]).map(readComplexArray)) {
    if (typeof array === "string") return array;
    const [columns, rows, count = 1] = array.shape.toReversed();
    const length = 2 * rows * columns;
    for (let n = 0; n < Math.max(count, 1); n++) {
      const isUsable = array.shape.length <= 3 && length > 0 && count > 0;
      const matrix = isUsable && format.convert(rows, columns, array.data.subarray(n * length, (n + 1) * length));
      if (!matrix) return `an array of shape [${array.shape.join(", ")}]`;
      members.push(matrix);
    }
  }
  return members;
}

export function readEntries(data: ElementaryData, options: ElementaryOptions | undefined, format: Format): Entries {
  const { batchSize, gradient } = checkOptions(optionsSchema, options, format.owner);
  if (typeof data !== "function") {
    const members = readMembers(data, format);
    if (typeof members === "string") {
      throw new KetworkError("INVALID_ARGUMENT", `${format.owner} takes ${format.expected}, but got ${members}.`);
    }
    if (batchSize === undefined && !gradient) return { batchSize: members.length, matrix: (_, n) => members[n] };
    throw new KetworkError(
      "INVALID_OPTION",
      `\`batchSize\` and \`gradient\` are for a callback, and this is fixed data.`,
    );
  }
  const convert = (given: unknown, parameters: ParameterValues): SparseMatrix => {
    const members = readMembers(given, format);
    if (typeof members !== "string" && members.length === 1) return members[0];
    throw callbackGave(typeof members === "string" ? members : "a batch", format.expected, parameters);
  };
  const derivative: Entries["derivative"] = (parameters, member, name) => {
    const given = callGuarded((values) => gradient?.(values, member)[name], parameters);
    return given === undefined ? undefined : convert(given, parameters);
  };
  return {
    batchSize: batchSize ?? 1,
    matrix: (parameters, member) =>
      convert(
        callGuarded((values) => data(values, member), parameters),
        parameters,
      ),
    derivative: gradient && derivative,
  };
}

export const dense = (owner: string): Format => ({
  owner,
  expected: "a finite square matrix",
  convert: (rows, columns, data) => (rows === columns ? SparseMatrix.fromDense(rows, data) : undefined),
});

export function multidiagonal(offsets: readonly number[]): Format {
  if (!Array.isArray(offsets) || !offsets.every(Number.isInteger) || new Set(offsets).size < offsets.length) {
    const given = Array.isArray(offsets) ? `[${offsets.map(showValue).join(", ")}]` : showValue(offsets);
    throw new KetworkError("INVALID_ARGUMENT", `Offsets must be different integers, but got ${given}.`);
  }
  const diagonals = [...offsets];
  const convert: Format["convert"] = (size, columns, data) => {
    if (columns !== diagonals.length || diagonals.some((offset) => Math.abs(offset) >= size)) return undefined;
    const matrix = new SparseMatrix(size);
    for (const [column, offset] of diagonals.entries()) {
      for (let n = 0; n + Math.abs(offset) < size; n++) {
        const place = 2 * (n * columns + column);
        matrix.push(n + Math.max(0, -offset), n + Math.max(0, offset), data[place], data[place + 1]);
      }
    }
    return matrix;
  };
  const listed = diagonals.join(", ");
  const expected = `a finite array with a row for each level and a column for each of the offsets [${listed}]`;
  return { owner: "MultidiagonalOperator", expected, convert };
}

/** One member's matrix, as the operator algebra takes it, on as many modes as `dimensions` lists. */
export function sourceOf(entries: Entries, member: number, dimensions: readonly number[]): MatrixSource {
  const place = member % entries.batchSize;
  const derivative: MatrixSource["derivative"] = (_, values, name) =>
    entries.derivative?.(values, place, name) ?? new SparseMatrix(entries.matrix(values, place).size);
  return {
    name: uniqueName("elementary"),
    dimensions,
    matrix: (_, values) => entries.matrix(values, place),
    derivative: entries.derivative && derivative,
  };
}
