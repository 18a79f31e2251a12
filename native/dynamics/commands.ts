import type { SlopeSum, SlotProducts, StepScheme } from "../../core/dynamics/index.js";
import type { SparseMatrix } from "../../core/math/index.js";

// Each command is its number and then its operands. `summands` is a count, and then a state and a weight for each.
export const COMBINE = 0; // out, summands
export const APPLY = 1; // out, input, accumulates, action, coefficients
export const DOT = 2; // left, right
export const ERROR = 3; // before, after, rtol, atol, summands
export const TRACE = 4; // input, action, coefficients
export const DISCARD = 5; // action
export const STEP = 6; // scheme, action, length, knowsFirstSlope, rtol, atol, states, the sources of each stage

export const MAX_SUMMANDS = 16;

export function encodeSide(matrix: SparseMatrix | undefined): Float64Array | undefined {
  if (!matrix) return undefined;
  const numbers = new Float64Array(4 * matrix.count);
  for (let n = 0; n < matrix.count; n++) {
    numbers[4 * n] = matrix.rows[n];
    numbers[4 * n + 1] = matrix.columns[n];
    numbers[4 * n + 2] = matrix.re[n];
    numbers[4 * n + 3] = matrix.im[n];
  }
  return numbers;
}

const encodeList = <Member>(list: readonly Member[], encode: (member: Member) => number | number[]): number[] => [
  list.length,
  ...list.flatMap(encode),
];

const encodeSum = (sum: SlopeSum) => encodeList(sum, ({ state, weight }) => [state, weight]);

/** Every list is a count and then its members. */
export function encodeScheme({ numStates, result, stages, errors }: StepScheme, products: SlotProducts): Float64Array {
  return Float64Array.from([
    numStates,
    result,
    products.numSources,
    ...encodeList(stages, ({ input, isPower, slope, out, base, sum }) => [
      input,
      Number(isPower),
      slope,
      out,
      base,
      ...encodeSum(sum),
    ]),
    ...encodeList(errors, encodeSum),
    ...encodeList(products.slots, (factors) => [factors.length, ...factors]),
  ]);
}
