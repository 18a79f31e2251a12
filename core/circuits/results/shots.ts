import { KetworkError, showValue } from "../../extension/errors.js";
import { Random } from "../../math/random.js";

/** The most shots that are listed one by one. V8's arrays turn slow, and then fail, not far above. */
export const MAX_LISTED_SHOTS = 2 ** 25;

/**
 * Each value as often as its count, in random order. Shots are independent, so this is just how they would have come
 * one at a time. The order depends only on the counts and the seed.
 */
export function shuffledShots<Value>(values: readonly Value[], counts: readonly number[], seed: number): Value[] {
  const shots: Value[] = [];
  for (const [index, value] of values.entries()) {
    for (let copy = 0; copy < counts[index]; copy++) shots.push(value);
  }
  return new Random(seed).shuffle(shots);
}

/** `length` is undefined where it may vary. */
export function checkBitString(bits: string, length: number | undefined): void {
  if (typeof bits === "string" && /^[01]*$/.test(bits) && bits.length === (length ?? bits.length)) return;
  const expected = length === undefined ? "a string of 0s and 1s" : `a string of ${length} bits, each 0 or 1`;
  throw new KetworkError("INVALID_ARGUMENT", `Expected ${expected}, but got ${showValue(bits)}.`);
}
