import { KetworkError, showValue } from "../extension/errors.js";
import { checkWholeNumber, isIndex } from "../math/integers.js";
import { isList } from "../math/lists.js";

const MAX_BYTES = 2 ** 32 - 1;

/** Checks hard or soft bits, and packs them into `target`, which holds zeros. A value counts as one from 0.5 up. */
export function packBits(bits: ArrayLike<number>, width: number, target: Uint8Array, what: string): void {
  if (!isList(bits) || bits.length !== width) {
    const given = isList(bits) ? `has ${bits.length}` : `is ${showValue(bits)}`;
    throw new KetworkError("INVALID_ARGUMENT", `The ${what} must have ${width} entries, but ${given}.`);
  }
  for (let index = 0; index < width; index++) {
    const value = bits[index];
    if (value === 0) continue;
    if (typeof value !== "number" || !(value > 0 && value <= 1)) {
      const message = `Entry ${index} of the ${what} is ${showValue(value)}; it must be a number from 0 to 1.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    if (value >= 0.5) target[index >> 3] |= 1 << (index & 7);
  }
}

/**
 * A table of bits with a row for each shot, laid out as a `b8` file: bit `i` of a row is bit `i % 8` of byte `i / 8`.
 */
export class PackedShots {
  readonly count: number;
  /** Bits in a shot. */
  readonly width: number;
  /** Bytes in a shot. */
  readonly stride: number;
  readonly data: Uint8Array;

  /** Uses `data` without a copy, or starts as zeros. */
  constructor(count: number, width: number, data?: Uint8Array) {
    this.count = checkWholeNumber("The number of shots", count);
    this.width = checkWholeNumber("The width of a shot", width);
    this.stride = Math.ceil(width / 8);
    const bytes = count * this.stride;
    if (bytes > MAX_BYTES) {
      throw new KetworkError("LIMIT_EXCEEDED", `${count} shots of ${width} bits are over 4 GiB. Work in batches.`);
    }
    if (data !== undefined && !(data instanceof Uint8Array && data.length === bytes)) {
      const message = `${count} shots of ${width} bits need a Uint8Array of ${bytes} bytes.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    this.data = data ?? new Uint8Array(bytes);
  }

  /** From rows of hard or soft bits. */
  static from(rows: readonly ArrayLike<number>[], width?: number): PackedShots {
    if (!Array.isArray(rows)) {
      throw new KetworkError("INVALID_ARGUMENT", `Expected an array of shots, but got ${showValue(rows)}.`);
    }
    const shots = new PackedShots(rows.length, width ?? rows[0]?.length ?? 0);
    for (const [shot, row] of rows.entries()) {
      packBits(row, shots.width, shots.data.subarray(shot * shots.stride), `shot at index ${shot}`);
    }
    return shots;
  }

  get(shot: number, bit: number): number {
    if (!isIndex(bit, this.width)) {
      throw new KetworkError("INVALID_ARGUMENT", `There is no bit ${showValue(bit)} in a shot of ${this.width}.`);
    }
    return (this.data[this.#start(shot) + (bit >> 3)] >> (bit & 7)) & 1;
  }

  /** One shot, with a byte for each bit. */
  row(shot: number): Uint8Array {
    const start = this.#start(shot);
    const bits = new Uint8Array(this.width);
    for (let bit = 0; bit < this.width; bit++) bits[bit] = (this.data[start + (bit >> 3)] >> (bit & 7)) & 1;
    return bits;
  }

  /** The shots from `start` up to, and without, `end`. They share this table's memory. */
  slice(start: number, end: number): PackedShots {
    const last = Math.min(end, this.count);
    return new PackedShots(last - start, this.width, this.data.subarray(start * this.stride, last * this.stride));
  }

  /** How many shots differ from those of `other` in any bit: a decoder's mistakes, given predictions and the truth. */
  countDifferences(other: PackedShots): number {
    if (!(other instanceof PackedShots) || other.count !== this.count || other.width !== this.width) {
      throw new KetworkError("INVALID_ARGUMENT", `Expected ${this.count} packed shots of ${this.width} bits.`);
    }
    let differences = 0;
    for (let start = 0; start < this.data.length; start += this.stride) {
      let differing = 0;
      for (let at = start; at < start + this.stride; at++) differing |= this.data[at] ^ other.data[at];
      if (differing !== 0) differences++;
    }
    return differences;
  }

  toArray(): number[][] {
    return Array.from({ length: this.count }, (_, shot) => [...this.row(shot)]);
  }

  #start(shot: number): number {
    if (isIndex(shot, this.count)) return shot * this.stride;
    throw new KetworkError("INVALID_ARGUMENT", `There is no shot ${showValue(shot)} among ${this.count}.`);
  }
}
