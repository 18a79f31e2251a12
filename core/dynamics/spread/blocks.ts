import { SparseMatrix } from "../../math/sparse-matrix.js";
import type { KroneckerTerm } from "../engine.js";

/** A state's rows in equal blocks, one for each rank. The last blocks are filled up with zeros. */
export interface Blocks {
  readonly rank: number;
  readonly size: number;
  /** The rows of a block. */
  readonly height: number;
  readonly columns: number;
}

/** Rows of one block, counted from its first. */
export interface RowRange {
  start: number;
  end: number;
}

/** What an action has to do with one rank's block. */
export interface Coupling {
  /** They take that block to this rank's. */
  readonly terms: KroneckerTerm[];
  /** The rows that those terms read, and the rows of this rank's block that the other's terms read. */
  readonly taken: RowRange;
  readonly given: RowRange;
}

function include(range: RowRange, row: number): void {
  range.start = range.end === 0 ? row : Math.min(range.start, row);
  range.end = Math.max(range.end, row + 1);
}

/** Only a term's left side mixes rows, so only it is cut. The result is by rank. */
export function couplingsOf(terms: readonly KroneckerTerm[], { rank, size, height }: Blocks): Coupling[] {
  const couplings = Array.from(
    { length: size },
    (): Coupling => ({ terms: [], taken: { start: 0, end: 0 }, given: { start: 0, end: 0 } }),
  );
  for (const term of terms) {
    const { left } = term;
    if (!left) {
      couplings[rank].terms.push(term);
      continue;
    }
    const parts = new Map<number, SparseMatrix>();
    for (let n = 0; n < left.count; n++) {
      const [target, source] = [Math.floor(left.rows[n] / height), Math.floor(left.columns[n] / height)];
      const column = left.columns[n] % height;
      if (source === rank) include(couplings[target].given, column);
      if (target !== rank) continue;
      include(couplings[source].taken, column);
      const part = parts.get(source) ?? new SparseMatrix(height);
      part.push(left.rows[n] % height, column, left.re[n], left.im[n]);
      parts.set(source, part);
    }
    for (const [source, part] of parts) couplings[source].terms.push({ ...term, left: part });
  }
  return couplings;
}

/**
 * Terms whose trace over this rank's block is that block's share of the whole trace. The trace of a term's result is
 * the sum of W[r, c] in[r, c], with W = transpose(left) right, so a block needs only its own rows of W.
 */
export function traceTermsOf(terms: readonly KroneckerTerm[], { rank, height, columns }: Blocks): KroneckerTerm[] {
  const identity = SparseMatrix.band(columns, 0, () => 1);
  return terms.map(({ slot, left = identity, right = identity }) => {
    const weights = new SparseMatrix(columns);
    const entriesOfRight = right.entriesByRow();
    for (let n = 0; n < left.count; n++) {
      if (Math.floor(left.columns[n] / height) !== rank) continue;
      for (const m of entriesOfRight[left.rows[n]]) {
        const re = left.re[n] * right.re[m] - left.im[n] * right.im[m];
        const im = left.re[n] * right.im[m] + left.im[n] * right.re[m];
        weights.push(left.columns[n] % height, right.columns[m], re, im);
      }
    }
    return { slot, right: weights };
  });
}
