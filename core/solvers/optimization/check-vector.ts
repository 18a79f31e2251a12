import { KetworkError, showValue } from "../../extension/index.js";
import { isList } from "../../math/lists.js";

/** A copy of a list of finite numbers. `subject` begins the message of an error. */
export function checkVector(given: unknown, subject: string, length?: number): number[] {
  if (!isList<number>(given)) {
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
