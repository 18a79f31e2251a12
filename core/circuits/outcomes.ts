/** Distinct bit strings and how often each came up. */
export interface Outcomes {
  readonly numBits: number;
  /** `ceil(numBits / 8)` bytes an outcome; bit `n` is bit `n % 8` of byte `floor(n / 8)`. */
  readonly rows: Uint8Array;
  readonly counts: Float64Array;
}

export function bytesPerRow(numBits: number): number {
  return Math.ceil(numBits / 8);
}

export function bitAt({ numBits, rows }: Outcomes, row: number, bit: number): number {
  return (rows[row * bytesPerRow(numBits) + (bit >> 3)] >> (bit & 7)) & 1;
}

/** Keeps every row and its count, and makes each bit anew. Rows may then repeat. */
export function mapBits(outcomes: Outcomes, numBits: number, bitOf: (row: number, bit: number) => number): Outcomes {
  const { counts } = outcomes;
  const width = bytesPerRow(numBits);
  const rows = new Uint8Array(width * counts.length);
  for (let row = 0; row < counts.length; row++) {
    for (let bit = 0; bit < numBits; bit++) rows[row * width + (bit >> 3)] |= bitOf(row, bit) << (bit & 7);
  }
  return { numBits, rows, counts };
}

export function selectBits(outcomes: Outcomes, bits: readonly number[]): Outcomes {
  return mapBits(outcomes, bits.length, (row, place) => bitAt(outcomes, row, bits[place]));
}

/** The shots in which an even number of `bits` is set, less those in which an odd number is. */
export function paritySum(outcomes: Outcomes, bits: readonly number[]): number {
  let sum = 0;
  for (let row = 0; row < outcomes.counts.length; row++) {
    let parity = 0;
    for (const bit of bits) parity ^= bitAt(outcomes, row, bit);
    sum += parity ? -outcomes.counts[row] : outcomes.counts[row];
  }
  return sum;
}

const ZERO_CODE = "0".charCodeAt(0);

/** One string for each row, bit 0 first. */
export function bitStrings(outcomes: Outcomes): string[] {
  const characters = Buffer.alloc(outcomes.numBits);
  return Array.from(outcomes.counts, (_, row) => {
    for (let bit = 0; bit < characters.length; bit++) characters[bit] = ZERO_CODE + bitAt(outcomes, row, bit);
    return characters.toString("latin1");
  });
}
