import { KetworkError, showValue } from "../extension/errors.js";
import { isList } from "../math/lists.js";

/** The chance that exactly one of two independent events happens, which is how equal errors merge. */
export function eitherButNotBoth(first: number, second: number): number {
  return first * (1 - second) + second * (1 - first);
}

/** Returns a copy of `values`, if they are one probability for each column. */
export function checkProbabilities(values: ArrayLike<number>, columns: number, name: string): Float64Array {
  if (!isList(values) || values.length !== columns) {
    const given = isList(values) ? `has ${values.length}` : `is ${showValue(values)}`;
    const message = `\`${name}\` needs a probability for each of the ${columns} columns, but ${given}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  return Float64Array.from(values, (value, column) => {
    if (typeof value === "number" && value >= 0 && value <= 1) return value;
    const message = `\`${name}[${column}]\` is ${showValue(value)}; a probability lies from 0 to 1.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  });
}
