import { z } from "zod";
import type { Control } from "../circuits/index.js";
import { KetworkError, showValue, wrongArgument } from "../extension/index.js";
import { Random, randomSeed } from "../math/index.js";
import { isIndex } from "../math/integers.js";
import { isList, numberList } from "../math/lists.js";
import type { Sharing } from "./engine.js";

/** Its members are checked with the other qubits of the call. */
export const qubitList = z.custom<readonly number[]>(Array.isArray, "expected an array of qubits");

export function checkList(owner: string, noun: string, list: ArrayLike<number>, length: number): void {
  if (isList(list) && list.length === length) return;
  throw wrongArgument(owner, `needs ${length} ${noun}, but got ${isList(list) ? list.length : showValue(list)}`);
}

/** Each is a whole number below `limit`. */
export function checkIndices(owner: string, noun: string, list: ArrayLike<number>, limit: number): void {
  for (let place = 0; place < list.length; place++) {
    if (isIndex(list[place], limit)) continue;
    throw wrongArgument(owner, `needs ${noun} from 0 to ${limit - 1}, but got ${showValue(list[place])}`);
  }
}

/** Values of `width` bits for `count` members, from one for all or one for each. */
export function valuesFor(
  owner: string,
  given: number | ArrayLike<number>,
  count: number,
  width: number,
): Float64Array {
  const list = isList(given) ? given : [given];
  if (isList(given)) checkList(owner, "values, one for each state", given, count);
  checkIndices(owner, "a whole number", list, 2 ** width);
  return isList(given) ? Float64Array.from(given) : new Float64Array(count).fill(given);
}

export interface ControlOptions {
  readonly controls?: readonly number[];
  /** What each control must be for the operation to act; all 1 by default. */
  readonly controlValues?: readonly (0 | 1)[];
}

export const controlOptions = {
  controls: qubitList.optional(),
  controlValues: z.array(z.literal([0, 1])).optional(),
};

export function controlsOf(owner: string, { controls = [], controlValues }: ControlOptions): Control[] {
  if (controlValues) checkList(owner, "control values, one for each control", controlValues, controls.length);
  return Array.from(controls, (qubit, place) => ({ qubit, value: controlValues?.[place] ?? 1 }));
}

export interface RandomOptions {
  /** Your own random numbers, each in [0, 1). */
  readonly randoms?: ArrayLike<number>;
  /** In place of your own random numbers. With neither, every call draws its own. */
  readonly seed?: number;
}

export const seedOption = z.int().min(0).optional();
export const randomOptions = { randoms: numberList.optional(), seed: seedOption };

/** Ranks that share a state get the same numbers. */
export function randomsFor(
  owner: string,
  { randoms, seed }: RandomOptions,
  count: number,
  sharing: Sharing | undefined,
): Float64Array {
  if (!randoms) {
    const random = new Random(seed ?? sharing?.drawSeed() ?? randomSeed());
    return new Float64Array(count).map(() => random.uniform());
  }
  if (seed !== undefined) {
    throw new KetworkError("INVALID_OPTION", `${owner} takes random numbers or a seed, not both.`);
  }
  checkList(owner, "random numbers", randoms, count);
  for (let place = 0; place < count; place++) {
    const value = randoms[place];
    if (typeof value === "number" && value >= 0 && value < 1) continue;
    throw wrongArgument(owner, `needs random numbers in [0, 1), but got ${showValue(value)}`);
  }
  return Float64Array.from(randoms);
}
