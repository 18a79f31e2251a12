import { deepStrictEqual, fail, ok } from "node:assert";
import { type ErrorCode, KetworkError, messageOf } from "../extension/index.js";

/** A right sampler strays further than this about once in 500 million counts. */
const STANDARD_DEVIATIONS = 6;

/** Chances by outcome; an outcome that is not listed is impossible. */
export type Distribution = Readonly<Record<string, number>>;

export function assertEqual(actual: unknown, expected: unknown, what: string): void {
  const message = `Expected ${what} to be ${JSON.stringify(expected)}, but got ${JSON.stringify(actual)}.`;
  deepStrictEqual(actual, expected, message);
}

export function assertClose(actual: number, expected: number, tolerance: number, what: string): void {
  ok(Math.abs(actual - expected) <= tolerance, `Expected ${what} to be ${expected} ± ${tolerance}, but got ${actual}.`);
}

export function assertAllClose(
  actual: ArrayLike<number>,
  expected: readonly number[],
  tolerance: number,
  what: string,
): void {
  assertEqual(actual.length, expected.length, `the length of ${what}`);
  for (const [n, value] of expected.entries()) assertClose(actual[n], value, tolerance, `element ${n} of ${what}`);
}

/** `count` is likely for that many independent trials. A chance of 0 or 1 allows no exception. */
export function assertFrequency(count: number, trials: number, chance: number, what: string): void {
  const deviation = Math.sqrt(trials * chance * Math.abs(1 - chance));
  // The added 2 covers rare outcomes, whose counts are far from normal.
  const slack = deviation === 0 ? 0 : Math.ceil(STANDARD_DEVIATIONS * deviation) + 2;
  assertClose(count, Math.round(trials * chance), slack, `the count of ${what} in ${trials} shots`);
}

export function assertCountsFollow(counts: Distribution, chances: Distribution, shots: number): void {
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  assertEqual(total, shots, "the sum of the counts");
  for (const outcome of Object.keys({ ...counts, ...chances })) {
    assertFrequency(counts[outcome] ?? 0, shots, chances[outcome] ?? 0, `"${outcome}"`);
  }
}

/** `action` throws or rejects with a `KetworkError` that has one of `codes`. */
export async function assertRefuses(action: () => unknown, codes: readonly ErrorCode[], what: string): Promise<void> {
  const expected = `Expected ${what} to fail with ${codes.join(" or ")}`;
  try {
    await action();
  } catch (error) {
    const code = error instanceof KetworkError ? error.code : undefined;
    return ok(code && codes.includes(code), `${expected}, but got ${code ?? "another error"}: ${messageOf(error)}`);
  }
  fail(`${expected}, but it was accepted.`);
}
