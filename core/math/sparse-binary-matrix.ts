import { KetworkError, showValue } from "../extension/errors.js";
import { checkWholeNumber, isIndex } from "./integers.js";
import { isList } from "./lists.js";
import { sortAndCancel } from "./sort-and-cancel.js";
import { Tensor } from "./tensor.js";

/** A matrix of zeros and ones: sparse, an array of rows, or a real or byte tensor with two modes. */
export type BinaryMatrixLike = SparseBinaryMatrix | readonly ArrayLike<number>[] | Tensor;

/** The most rows, and the most columns. */
export const MAX_MATRIX_SIDE = 2 ** 26;

/** 1 GiB of the heap, where an array costs as much as a few numbers do. */
const MOST_DENSE_ENTRIES = 2 ** 27;
const ROW_OVERHEAD = 6;

function checkSide(side: number, what: string): void {
  if (checkWholeNumber(`The number of ${what}`, side) > MAX_MATRIX_SIDE) {
    throw new KetworkError("LIMIT_EXCEEDED", `A matrix may have ${MAX_MATRIX_SIDE} ${what}, not ${side}.`);
  }
}

function checkIndex(index: number, count: number, what: string): void {
  if (isIndex(index, count)) return;
  throw new KetworkError("INVALID_ARGUMENT", `There is no ${what} ${showValue(index)} in a matrix that has ${count}.`);
}

/** For `ColumnBuilder`, which hands over arrays that are already in order. */
export let fromCompressedColumns: (rows: number, offsets: Uint32Array, indices: Uint32Array) => SparseBinaryMatrix;

/** A matrix over GF(2), stored by columns. It never changes. */
export class SparseBinaryMatrix {
  readonly rows: number;
  readonly columns: number;
  /**
   * Column `j` has its ones at `rowIndices[columnOffsets[j]]` up to, and without, `rowIndices[columnOffsets[j + 1]]`.
   */
  readonly columnOffsets: Uint32Array;
  /** Rising within each column. */
  readonly rowIndices: Uint32Array;

  static {
    fromCompressedColumns = (rows, offsets, indices) => {
      checkSide(rows, "rows");
      checkSide(offsets.length - 1, "columns");
      return new SparseBinaryMatrix(rows, offsets, indices);
    };
  }

  private constructor(rows: number, columnOffsets: Uint32Array, rowIndices: Uint32Array) {
    this.rows = rows;
    this.columns = columnOffsets.length - 1;
    this.columnOffsets = columnOffsets;
    this.rowIndices = rowIndices;
  }

  static from(matrix: BinaryMatrixLike): SparseBinaryMatrix {
    if (matrix instanceof SparseBinaryMatrix) return matrix;
    if (matrix instanceof Tensor && matrix.shape.length === 2 && matrix.kind !== "complex") {
      const [rows, columns] = matrix.shape;
      return SparseBinaryMatrix.#fromEntries(rows, columns, (row, column) => matrix.data[row * columns + column]);
    }
    if (!Array.isArray(matrix) || !Array.from(matrix).every(isList)) {
      const expected = "an array of rows, a SparseBinaryMatrix or a tensor with two modes";
      throw new KetworkError("INVALID_ARGUMENT", `A binary matrix is ${expected}, but got ${showValue(matrix)}.`);
    }
    const columns = matrix[0]?.length ?? 0;
    const ragged = matrix.findIndex((row) => row.length !== columns);
    if (ragged >= 0) {
      const message = `Row ${ragged} of the matrix has ${matrix[ragged].length} entries, and row 0 has ${columns}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    return SparseBinaryMatrix.#fromEntries(matrix.length, columns, (row, column) => matrix[row][column]);
  }

  /** From the rows at which each column has a one, in any order. A row named twice in a column cancels. */
  static fromColumns(rows: number, columns: readonly ArrayLike<number>[]): SparseBinaryMatrix {
    checkSide(rows, "rows");
    if (!Array.isArray(columns) || !Array.from(columns).every(isList)) {
      throw new KetworkError("INVALID_ARGUMENT", "The columns must be an array of arrays of row numbers.");
    }
    checkSide(columns.length, "columns");
    const offsets = new Uint32Array(columns.length + 1);
    const indices = new Uint32Array(columns.reduce((sum, column) => sum + column.length, 0));
    for (const [index, column] of columns.entries()) {
      let end = offsets[index];
      for (let entry = 0; entry < column.length; entry++) {
        checkIndex(column[entry], rows, "row");
        indices[end++] = column[entry];
      }
      offsets[index + 1] = sortAndCancel(indices, offsets[index], end);
    }
    return new SparseBinaryMatrix(rows, offsets, indices.subarray(0, offsets[columns.length]));
  }

  static #fromEntries(rows: number, columns: number, at: (row: number, column: number) => number): SparseBinaryMatrix {
    const ones = Array.from({ length: columns }, (): number[] => []);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const entry = at(row, column);
        if (entry === 1) ones[column].push(row);
        else if (entry !== 0) {
          const message = `Row ${row}, column ${column} of the matrix is ${showValue(entry)}; it must be 0 or 1.`;
          throw new KetworkError("INVALID_ARGUMENT", message);
        }
      }
    }
    return SparseBinaryMatrix.fromColumns(rows, ones);
  }

  /** The rows at which the column has a one: a view, not to be written to. */
  column(index: number): Uint32Array {
    checkIndex(index, this.columns, "column");
    return this.rowIndices.subarray(this.columnOffsets[index], this.columnOffsets[index + 1]);
  }

  get(row: number, column: number): 0 | 1 {
    checkIndex(row, this.rows, "row");
    return this.column(column).includes(row) ? 1 : 0;
  }

  /** The product with a vector, modulo 2. An entry of the vector counts as one from 0.5 up. */
  multiply(vector: ArrayLike<number>): Uint8Array {
    if (!isList(vector) || vector.length !== this.columns) {
      const message = `Expected a vector of length ${this.columns}, but got ${showValue(vector)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const { columnOffsets, rowIndices } = this;
    const product = new Uint8Array(this.rows);
    for (let column = 0; column < this.columns; column++) {
      if (!(vector[column] >= 0.5)) continue;
      for (let at = columnOffsets[column]; at < columnOffsets[column + 1]; at++) product[rowIndices[at]] ^= 1;
    }
    return product;
  }

  transpose(): SparseBinaryMatrix {
    const offsets = new Uint32Array(this.rows + 1);
    for (const row of this.rowIndices) offsets[row + 1]++;
    for (let row = 0; row < this.rows; row++) offsets[row + 1] += offsets[row];
    const next = offsets.slice();
    const indices = new Uint32Array(this.rowIndices.length);
    for (let column = 0; column < this.columns; column++) {
      for (const row of this.column(column)) indices[next[row]++] = column;
    }
    return new SparseBinaryMatrix(this.columns, offsets, indices);
  }

  /** The given columns, in the given order. */
  selectColumns(indices: ArrayLike<number>): SparseBinaryMatrix {
    const columns = Array.from(indices, (index) => this.column(index));
    return SparseBinaryMatrix.fromColumns(this.rows, columns);
  }

  /** Dense rows. */
  toArray(): number[][] {
    if (this.rows * (this.columns + ROW_OVERHEAD) > MOST_DENSE_ENTRIES) {
      const message = `A ${this.rows} x ${this.columns} matrix is too large for dense rows. Read it by column().`;
      throw new KetworkError("LIMIT_EXCEEDED", message);
    }
    const rows = Array.from({ length: this.rows }, () => new Array<number>(this.columns).fill(0));
    for (let column = 0; column < this.columns; column++) {
      for (const row of this.column(column)) rows[row][column] = 1;
    }
    return rows;
  }
}
