import { sortAndCancel } from "./sort-and-cancel.js";
import { fromCompressedColumns, type SparseBinaryMatrix } from "./sparse-binary-matrix.js";

/** Makes a sparse matrix column by column, outside the JavaScript heap. Room that is never used costs nothing. */
export class ColumnBuilder {
  columns = 0;
  readonly #offsets: Uint32Array;
  readonly #rows: Uint32Array;
  #end = 0;

  constructor(mostColumns: number, mostOnes: number) {
    this.#offsets = new Uint32Array(mostColumns + 1);
    this.#rows = new Uint32Array(mostOnes);
  }

  /** In any order. A row that is added twice to a column cancels. */
  add(row: number): void {
    this.#rows[this.#end++] = row;
  }

  endColumn(): void {
    this.#end = sortAndCancel(this.#rows, this.#offsets[this.columns], this.#end);
    this.#offsets[++this.columns] = this.#end;
  }

  /** `rows` must be above every row that was added. */
  toMatrix(rows: number): SparseBinaryMatrix {
    return fromCompressedColumns(rows, this.#offsets.slice(0, this.columns + 1), this.#rows.slice(0, this.#end));
  }
}
