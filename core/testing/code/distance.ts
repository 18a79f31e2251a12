import type { SparseBinaryMatrix } from "../../math/sparse-binary-matrix.js";
import type { ErrorMatrices } from "../../qec/error-matrices.js";

const MOST_STEPS = 2_000_000;

function maskOf(matrix: SparseBinaryMatrix, column: number): bigint {
  return [...matrix.column(column)].reduce((mask, row) => mask | (1n << BigInt(row)), 0n);
}

/**
 * The fewest errors, up to `most`, that flip an observable and no detector. It starts from each error that flips an
 * observable, always cancels the highest detector next, and gives up after two million steps.
 */
export function findDistance({ checks, observables }: ErrorMatrices, most: number): number | undefined {
  const errors = Array.from({ length: checks.columns }, (_, column) => ({
    fired: maskOf(checks, column),
    flipped: maskOf(observables, column),
  }));
  const byDetector = checks.transpose();
  let steps = 0;
  const closes = (fired: bigint, flipped: bigint, left: number): boolean => {
    if (++steps > MOST_STEPS || fired === 0n || left === 0) return fired === 0n && flipped !== 0n;
    const candidates = byDetector.column(fired.toString(2).length - 1);
    return candidates.some((next) => closes(fired ^ errors[next].fired, flipped ^ errors[next].flipped, left - 1));
  };
  for (let weight = 1; weight <= most && steps <= MOST_STEPS; weight++) {
    if (errors.some(({ fired, flipped }) => flipped !== 0n && closes(fired, flipped, weight - 1))) return weight;
  }
  return undefined;
}
