import { KetworkError, showValue } from "../extension/index.js";

/** Both bounds are included. */
export function isWholeNumber(value: number, least = 0, most = Number.MAX_SAFE_INTEGER): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}

/** Whether it is one of 0 to `count - 1`. */
export function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < count;
}

/** Returns `value`. `subject` begins the message of an error: "The number of shots". */
export function checkWholeNumber(subject: string, value: number, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  if (isWholeNumber(value, least, most)) return value;
  const bounds = most === Number.MAX_SAFE_INTEGER ? `from ${least}` : `from ${least} to ${most}`;
  const message = `${subject} must be a whole number ${bounds}, but got ${showValue(value)}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

/** 0 to `count - 1`. */
export function range(count: number): number[] {
  return [...Array(count).keys()];
}
