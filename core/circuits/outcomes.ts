/** Distinct bit strings and how often each came up. */
export interface Outcomes {
  readonly numBits: number;
  /** `ceil(numBits / 8)` bytes an outcome; bit `n` is bit `n % 8` of byte `floor(n / 8)`. */
  readonly rows: Uint8Array;
  readonly counts: Float64Array;
}
