import type { Outcomes } from "../../../core/circuits/index.js";
import { PAUSE, type Steps } from "../../../core/extension/index.js";
import { Random } from "../../../core/math/index.js";
import type { PauliWords } from "../../../core/operators/index.js";
import type { EngineState } from "../../../native/statevector/engine-state.js";

// A probability or an expectation needs only 2^n of the 4^n entries, so those are fetched and summed here.

/** A power of two, as the length of a stripe is. */
const ENTRIES_BETWEEN_PAUSES = 2 ** 15;

/** Moves bit `n` to bit 2n. The result may pass 32 bits. */
function spread(value: number): number {
  let result = 0;
  for (let rest = value, weight = 1; rest !== 0; rest >>= 1, weight *= 4) result += (rest & 1) * weight;
  return result;
}

export function entryIndex(row: number, column: number): number {
  return spread(row) + 2 * spread(column);
}

/** The entries (row, row ^ flips), by row. */
function stripe(vector: EngineState, flips: number): Float64Array {
  const indices = new Float64Array(2 ** (vector.numQubits / 2));
  for (let row = 0; row < indices.length; row++) indices[row] = entryIndex(row, row ^ flips);
  return vector.amplitudesAt(indices);
}

function valueOn(index: number, qubits: readonly number[]): number {
  let value = 0;
  for (let place = 0; place < qubits.length; place++) value |= ((index >> qubits[place]) & 1) << place;
  return value;
}

export function marginal(vector: EngineState, qubits: readonly number[]): Float64Array {
  const diagonal = stripe(vector, 0);
  const chances = new Float64Array(2 ** qubits.length);
  for (let row = 0; row < diagonal.length / 2; row++) chances[valueOn(row, qubits)] += diagonal[2 * row];
  // Rounding can leave an impossible outcome just below zero.
  return chances.map((chance) => Math.max(chance, 0));
}

export function reducedMatrix(vector: EngineState, qubits: readonly number[]): Float64Array {
  const size = 2 ** qubits.length;
  const values = Uint32Array.from({ length: 2 ** (vector.numQubits / 2) }, (_, row) => valueOn(row, qubits));
  const matrix = new Float64Array(2 * size * size);
  for (let flips = 0; flips < size; flips++) {
    const entries = stripe(vector, values.indexOf(flips));
    for (let row = 0; row < values.length; row++) {
      const at = 2 * (values[row] * size + (values[row] ^ flips));
      matrix[at] += entries[2 * row];
      matrix[at + 1] += entries[2 * row + 1];
    }
  }
  return matrix;
}

interface Term {
  readonly index: number;
  /** The qubits with Z or Y. */
  readonly signs: number;
  readonly numY: number;
}

/** By the qubits that have X or Y. */
function groupTerms({ offsets, qubits, letters }: PauliWords): Map<number, Term[]> {
  const groups = new Map<number, Term[]>();
  for (let index = 0; index + 1 < offsets.length; index++) {
    let [flips, signs, numY] = [0, 0, 0];
    for (let factor = offsets[index]; factor < offsets[index + 1]; factor++) {
      flips |= (letters[factor] & 1) << qubits[factor];
      signs |= (letters[factor] >> 1) << qubits[factor];
      if (letters[factor] === 3) numY++;
    }
    const terms = groups.get(flips) ?? [];
    terms.push({ index, signs, numY });
    groups.set(flips, terms);
  }
  return groups;
}

/** Tr(Pρ) is i^numY times the sum of ±ρ(row, row ^ flips), each signed by the parity of `row & signs`. */
function traceWith(entries: Float64Array, { signs, numY }: Term): number {
  const sums = new Float64Array(entries.length / 2);
  for (let row = 0; row < sums.length; row++) sums[row] = entries[2 * row + (numY % 2)];
  for (let half = sums.length / 2; half >= 1; half /= 2) {
    const sign = signs & half ? -1 : 1;
    for (let row = 0; row < half; row++) sums[row] += sign * sums[row + half];
  }
  return numY % 4 === 1 || numY % 4 === 2 ? -sums[0] : sums[0];
}

/** It pauses each time that it has read about `ENTRIES_BETWEEN_PAUSES` entries. */
export function* expectations(vector: EngineState, words: PauliWords): Steps<Float64Array> {
  const means = new Float64Array(words.offsets.length - 1);
  let entriesRead = 0;
  for (const [flips, terms] of groupTerms(words)) {
    const entries = stripe(vector, flips);
    for (const term of terms) {
      means[term.index] = traceWith(entries, term);
      entriesRead += entries.length / 2;
      if (entriesRead % ENTRIES_BETWEEN_PAUSES === 0) yield PAUSE;
    }
  }
  return means;
}

interface Draw {
  readonly numBits: number;
  /** Where each bit of an index into the chances is written. */
  readonly bits: readonly number[];
  readonly shots: number;
  readonly seed: number;
}

export function drawOutcomes(chances: Float64Array, { numBits, bits, shots, seed }: Draw): Outcomes {
  const random = new Random(seed);
  const sums = chances.slice();
  for (let value = 1; value < sums.length; value++) sums[value] += sums[value - 1];
  // The lowest possible value has its whole running sum, and so takes every shot that is left.
  const counts = new Map<number, number>();
  for (let value = chances.length - 1, rest = shots; rest > 0 && value >= 0; value--) {
    const count = chances[value] > 0 ? random.binomial(rest, chances[value] / sums[value]) : 0;
    if (count > 0) counts.set(value, count);
    rest -= count;
  }
  const width = Math.ceil(numBits / 8);
  const rows = new Uint8Array(width * counts.size);
  for (const [row, value] of [...counts.keys()].entries()) {
    for (const [place, bit] of bits.entries()) rows[row * width + (bit >> 3)] |= ((value >> place) & 1) << (bit & 7);
  }
  return { numBits, rows, counts: Float64Array.from(counts.values()) };
}
