const ZERO = 48;

/** Builds ASCII text in a growing buffer, with no string for each piece. */
export class ByteWriter {
  #bytes: Uint8Array;
  #length = 0;

  constructor(capacity: number) {
    this.#bytes = new Uint8Array(capacity);
  }

  byte(code: number): void {
    this.#reserve(1);
    this.#bytes[this.#length++] = code;
  }

  /** For short pieces, which a loop copies sooner than `set` does. */
  bytes(piece: Uint8Array): void {
    this.#reserve(piece.length);
    const bytes = this.#bytes;
    const start = this.#length;
    for (let index = 0; index < piece.length; index++) bytes[start + index] = piece[index];
    this.#length += piece.length;
  }

  /** A whole number below 2^31, in decimal. */
  integer(value: number): void {
    let digits = 1;
    for (let bound = 10; bound <= value; bound *= 10) digits++;
    this.#reserve(digits);
    const bytes = this.#bytes;
    const start = this.#length;
    let rest = value | 0;
    for (let place = start + digits - 1; place >= start; place--) {
      const tens = (rest / 10) | 0;
      bytes[place] = ZERO + rest - tens * 10;
      rest = tens;
    }
    this.#length += digits;
  }

  finish(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  #reserve(extra: number): void {
    if (this.#length + extra <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.#length + extra));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}

export const ascii = { newline: 10, space: 32, zero: ZERO, one: 49, D: 68, L: 76, caret: 94 } as const;

export function utf8(text: string): Uint8Array {
  return Buffer.from(text);
}
