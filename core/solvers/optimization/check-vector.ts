import { KetworkError, showValue } from "../../extension/index.js";

export function isNumberList(value: unknown): value is ArrayLike<number> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** A copy of a list of finite numbers. `subject` begins the message of an error. */
export function checkVector(given: unknown, subject: string, length?: number): number[] {
  if (!isNumberList(given)) {
    throw new KetworkError("INVALID_ARGUMENT", `${subject} must be an array of numbers, but got ${showValue(given)}.`);
  }
  if (length !== undefined && given.length !== length) {
    throw new KetworkError("INVALID_ARGUMENT", `${subject} must have ${length} numbers, but has ${given.length}.`);
  }
  const vector = Array.from(given);
  for (let index = 0; index < vector.length; index++) {
    if (Number.isFinite(vector[index])) continue;
    const message = `${subject} must hold finite numbers, but element ${index} is ${showValue(vector[index])}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  return vector;
}
