import { KetworkError } from "../../../core/extension/index.js";
import {
  choosePriors,
  Decoder,
  type DecoderResult,
  type DecodingProblem,
  type PriorOptions,
} from "../../../core/qec/index.js";

const MAX_ENTRIES = 2 ** 22;

/** A set of columns, as a list that shares its tail with the set that it was made from. */
interface Entry {
  readonly column: number;
  readonly rest?: Entry;
  readonly weight: number;
}

function toggled(rows: readonly number[], column: Uint32Array): number[] {
  const result = new Set(rows);
  for (const row of column) if (!result.delete(row)) result.add(row);
  return [...result].sort((a, b) => a - b);
}

function countSets(columns: number, depth: number): number {
  let total = 1;
  for (let size = 1, sets = 1; size <= Math.min(depth, columns) && total <= MAX_ENTRIES; size++) {
    sets *= (columns - size + 1) / size;
    total += sets;
  }
  return total;
}

/** Tabulates the likeliest set of up to `lutErrorDepth` errors for each syndrome. */
export class LookupDecoder extends Decoder {
  readonly #table = new Map<string, Entry>();
  /** Errors likelier than not are taken as given, and the table holds departures from them. */
  readonly #expected: Uint8Array;
  readonly #expectedSyndrome: Uint8Array;
  readonly #weights: Float64Array;

  constructor(problem: DecodingProblem, settings: PriorOptions & { readonly lutErrorDepth: number }) {
    super(problem);
    const depth = settings.lutErrorDepth;
    if (countSets(this.blockSize, depth) > MAX_ENTRIES) {
      const cause = `Sets of up to ${depth} of ${this.blockSize} errors are more than the table's ${MAX_ENTRIES}.`;
      throw new KetworkError("LIMIT_EXCEEDED", `${cause} Lower lutErrorDepth, or use the decoder "qldpc".`);
    }
    const priors = choosePriors(this, settings);
    this.#expected = Uint8Array.from(priors, (prior) => (prior > 0.5 ? 1 : 0));
    this.#expectedSyndrome = this.checks.multiply(this.#expected);
    this.#weights = priors.map((prior) => Math.abs(Math.log((1 - prior) / prior)));
    this.#tabulate({ column: -1, weight: 0 }, [], depth);
  }

  decode(syndrome: ArrayLike<number>): DecoderResult {
    const bits = this.hardSyndrome(syndrome);
    const fired = [...bits.keys()].filter((row) => bits[row] !== this.#expectedSyndrome[row]);
    const found = this.#table.get(fired.join());
    const result = this.#expected.slice();
    for (let entry = found; entry?.rest; entry = entry.rest) result[entry.column] ^= 1;
    return { converged: found !== undefined, result };
  }

  #tabulate(entry: Entry, rows: readonly number[], depthLeft: number): void {
    const key = rows.join();
    if (entry.weight < (this.#table.get(key)?.weight ?? Infinity)) this.#table.set(key, entry);
    if (depthLeft === 0) return;
    for (let column = entry.column + 1; column < this.blockSize; column++) {
      const larger = { column, rest: entry, weight: entry.weight + this.#weights[column] };
      this.#tabulate(larger, toggled(rows, this.checks.column(column)), depthLeft - 1);
    }
  }
}
