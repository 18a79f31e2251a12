import { KetworkError, showValue } from "../extension/index.js";
import { isWholeNumber } from "../math/integers.js";
import { callbackGave, callGuarded } from "../operators/callbacks.js";
import type { ParameterValues } from "../operators/index.js";

const MAX_POINTS = 2 ** 28;

/** `count` evenly spaced numbers, with both ends. */
export function linspace(start: number, end: number, count: number): Float64Array {
  if (!Number.isFinite(start) || !Number.isFinite(end) || !isWholeNumber(count, 1, MAX_POINTS)) {
    const given = [start, end, count].map(showValue).join(", ");
    const message = `linspace takes two finite numbers and a count from 1 to 2^28, but got ${given}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const points = new Float64Array(count).fill(start);
  for (let n = 1; n < count; n++) points[n] = n === count - 1 ? end : start + ((end - start) * n) / (count - 1);
  return points;
}

export function readSchedule(schedule: ArrayLike<number>): Float64Array {
  if (schedule.length === 0) throw new KetworkError("INVALID_OPTION", "The schedule needs at least one time.");
  for (let n = 0; n < schedule.length; n++) {
    if (!Number.isFinite(schedule[n])) {
      const message = `Time ${n} of the schedule must be a finite number, but got ${showValue(schedule[n])}.`;
      throw new KetworkError("INVALID_OPTION", message);
    }
    if (n > 0 && schedule[n] <= schedule[n - 1]) {
      const message = `The schedule must rise, but t = ${schedule[n]} follows t = ${schedule[n - 1]}, at place ${n}.`;
      throw new KetworkError("INVALID_OPTION", message);
    }
  }
  return Float64Array.from(schedule);
}

/** Each parameter is a constant, or a function of the time. */
export type ParameterSchedule = Readonly<Record<string, number | ((time: number) => number)>>;

/** Gives the parameters' values at any time, always in the same object. */
export class ParameterClock {
  readonly #values: Record<string, number> = { t: 0.5 };
  readonly #curves: [name: string, valueAt: (values: ParameterValues) => number][] = [];

  constructor(parameters: ParameterSchedule) {
    for (const [name, value] of Object.entries(parameters)) {
      if (name === "t") throw new KetworkError("INVALID_OPTION", "The parameter `t` is the time. Use another name.");
      if (typeof value === "function") this.#curves.push([name, ({ t }) => value(t)]);
      this.#values[name] = typeof value === "function" ? 0 : value;
    }
  }

  changesWithTime(name: string): boolean {
    return name === "t" || this.#curves.some(([known]) => known === name);
  }

  at(time: number): ParameterValues {
    const values = this.#values;
    values.t = time;
    for (let n = 0; n < this.#curves.length; n++) {
      const [name, valueAt] = this.#curves[n];
      const value = callGuarded(valueAt, values);
      if (!Number.isFinite(value)) throw callbackGave(`${showValue(value)} for "${name}"`, "a finite number", values);
      values[name] = value;
    }
    return values;
  }
}
