import type { Complex } from "./complex.js";

/** A square complex matrix as a list of entries, in any order. Entries at the same place add up. */
export class SparseMatrix {
  readonly size: number;
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  readonly re: number[] = [];
  readonly im: number[] = [];

  constructor(size: number) {
    this.size = size;
  }

  /** Row `n` holds `valueAt(n)` in column `n + offset`. */
  static band(size: number, offset: number, valueAt: (row: number) => number): SparseMatrix {
    const matrix = new SparseMatrix(size);
    const end = Math.min(size, size - offset);
    for (let row = Math.max(0, -offset); row < end; row++) matrix.push(row, row + offset, valueAt(row), 0);
    return matrix;
  }

  /** From row-major, interleaved numbers. */
  static fromDense(size: number, data: ArrayLike<number>): SparseMatrix {
    const matrix = new SparseMatrix(size);
    for (let n = 0; n < size * size; n++) matrix.push(Math.floor(n / size), n % size, data[2 * n], data[2 * n + 1]);
    return matrix;
  }

  get count(): number {
    return this.rows.length;
  }

  /** Only an exact zero is left out. */
  push(row: number, column: number, re: number, im: number): void {
    if (re === 0 && im === 0) return;
    this.rows.push(row);
    this.columns.push(column);
    this.re.push(re);
    this.im.push(im);
  }

  /** Adds `scale` times `other` to this matrix, and returns it. */
  accumulate(other: SparseMatrix, scale: Complex): this {
    for (let n = 0; n < other.count; n++) {
      const re = other.re[n];
      const im = other.im[n];
      this.push(other.rows[n], other.columns[n], scale.re * re - scale.im * im, scale.re * im + scale.im * re);
    }
    return this;
  }

  transpose(): SparseMatrix {
    return this.#mirrored(1);
  }

  adjoint(): SparseMatrix {
    return this.#mirrored(-1);
  }

  /** For each row, the numbers of its entries. */
  entriesByRow(): number[][] {
    const lists = Array.from({ length: this.size }, (): number[] => []);
    for (let n = 0; n < this.count; n++) lists[this.rows[n]].push(n);
    return lists;
  }

  /** Adds the entries to row-major, interleaved numbers. */
  addTo(data: Float64Array): Float64Array {
    for (let n = 0; n < this.count; n++) {
      const place = 2 * (this.rows[n] * this.size + this.columns[n]);
      data[place] += this.re[n];
      data[place + 1] += this.im[n];
    }
    return data;
  }

  #mirrored(sign: number): SparseMatrix {
    const matrix = new SparseMatrix(this.size);
    for (let n = 0; n < this.count; n++) matrix.push(this.columns[n], this.rows[n], this.re[n], sign * this.im[n]);
    return matrix;
  }
}
