import { ColumnBuilder } from "../math/column-builder.js";
import { sortAndCancel } from "../math/sort-and-cancel.js";
import type { SparseBinaryMatrix } from "../math/sparse-binary-matrix.js";
import { OBSERVABLE_BIT, SEPARATOR } from "./dem-instructions.js";
import { eitherButNotBoth } from "./probabilities.js";

const GOLDEN_RATIO = 0x9e3779b1;

/** Gives each distinct symptom a column. It is all typed arrays, since a Map and the heap end below a model's limit. */
export class SymptomTable {
  #columns = 0;
  /** Each column's sorted targets, end to end, and after them those of the symptom that is being looked up. */
  readonly #targets: Uint32Array;
  readonly #offsets: Uint32Array;
  readonly #priors: Float64Array;
  /** A hash table, never over half full, of columns plus one. */
  readonly #slots: Uint32Array;

  constructor(mostSymptoms: number, mostTargets: number) {
    this.#targets = new Uint32Array(mostTargets);
    this.#offsets = new Uint32Array(mostSymptoms + 1);
    this.#priors = new Float64Array(mostSymptoms);
    this.#slots = new Uint32Array(2 ** Math.ceil(Math.log2(2 * mostSymptoms + 1)));
  }

  /** Returns the symptom's column, or nothing if its targets cancel. */
  add(targets: Uint32Array, start: number, end: number, probability: number): number | undefined {
    const first = this.#offsets[this.#columns];
    let last = first;
    for (let at = start; at < end; at++) if (targets[at] !== SEPARATOR) this.#targets[last++] = targets[at];
    last = sortAndCancel(this.#targets, first, last);
    if (last === first) return undefined;

    const slot = this.#slotFor(first, last);
    if (this.#slots[slot] === 0) {
      this.#slots[slot] = ++this.#columns;
      this.#offsets[this.#columns] = last;
    }
    const column = this.#slots[slot] - 1;
    this.#priors[column] = eitherButNotBoth(this.#priors[column], probability);
    return column;
  }

  toMatrices(
    numDetectors: number,
    numObservables: number,
  ): Record<"checks" | "observables", SparseBinaryMatrix> & { priors: Float64Array } {
    const checks = new ColumnBuilder(this.#columns, this.#offsets[this.#columns]);
    const observables = new ColumnBuilder(this.#columns, this.#offsets[this.#columns]);
    for (let column = 0; column < this.#columns; column++) {
      for (let at = this.#offsets[column]; at < this.#offsets[column + 1]; at++) {
        const target = this.#targets[at];
        if (target < OBSERVABLE_BIT) checks.add(target);
        else observables.add(target - OBSERVABLE_BIT);
      }
      checks.endColumn();
      observables.endColumn();
    }
    return {
      checks: checks.toMatrix(numDetectors),
      observables: observables.toMatrix(numObservables),
      priors: this.#priors.slice(0, this.#columns),
    };
  }

  /** The slot of the column that has these targets, or else the empty one where it belongs. */
  #slotFor(first: number, last: number): number {
    let hash = 0;
    for (let at = first; at < last; at++) {
      hash = Math.imul(hash + this.#targets[at] + 1, GOLDEN_RATIO);
      hash ^= hash >>> 15;
    }
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    while (this.#slots[slot] !== 0 && !this.#matches(this.#slots[slot] - 1, first, last)) slot = (slot + 1) & mask;
    return slot;
  }

  #matches(column: number, first: number, last: number): boolean {
    const start = this.#offsets[column];
    if (this.#offsets[column + 1] - start !== last - first) return false;
    for (let at = 0; at < last - first; at++) if (this.#targets[start + at] !== this.#targets[first + at]) return false;
    return true;
  }
}
