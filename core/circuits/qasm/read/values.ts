import { limits, overLimit } from "../limits.js";
import type { TypeName } from "../syntax/tree.js";
import { malformed, unsupported } from "./faults.js";
import { equal, knownValue, not, type Truth, toWord, type Word } from "./logic.js";

/** A float, an integer, or bits. A `bool` is a single bit, and only bits can depend on a measurement. */
export type Value = number | bigint | Word;

export interface Type {
  readonly name: TypeName;
  readonly width?: number;
}

/** The width of an `int` or `uint` that states none, when it is made from measured bits. */
export const DEFAULT_WIDTH = 32;

export function isWord(value: Value): value is Word {
  return typeof value === "object";
}

export function bitLength(value: bigint): number {
  return (value < 0n ? -value : value).toString(2).length;
}

export function requireIntegerWidth(width: number): void {
  if (width > limits.integerBits) throw overLimit("The number of bits in an integer", limits.integerBits);
}

/** The number that a value stands for, unless it depends on a measurement. */
export function known(value: Value): number | bigint | undefined {
  return isWord(value) ? knownValue(value) : value;
}

export function toNumeric(value: Value): number | bigint {
  const numeric = known(value);
  if (numeric !== undefined) return numeric;
  throw unsupported('An angle, an index or a count cannot depend on a measurement. Use "if" to choose between gates.');
}

export function toInteger(value: Value): bigint {
  const numeric = toNumeric(value);
  if (typeof numeric === "number" && !Number.isInteger(numeric)) {
    throw malformed(`Expected an integer, but got ${numeric}.`);
  }
  return BigInt(numeric);
}

export function toBits(value: Value): Word {
  if (isWord(value)) return value;
  const integer = toInteger(value);
  if (integer < 0n) throw unsupported(`Bits are unsigned, and cannot be combined with ${integer}.`);
  return toWord(integer, bitLength(integer));
}

export function toTruth(value: Value): Truth {
  if (!isWord(value)) return Number(value) !== 0;
  return value.length === 1 ? value[0] : not(equal(value, []));
}

export function convert(value: Value, { name, width }: Type): Value {
  if (name === "bool") return [toTruth(value)];
  if (name === "float" || name === "angle") return Number(toNumeric(value));
  if (isWord(value) && (name === "bit" || known(value) === undefined)) {
    const length = width ?? (name === "bit" ? value.length : Math.max(value.length, DEFAULT_WIDTH));
    return Array.from({ length }, (_, index) => value[index] ?? false);
  }
  const integer = toInteger(typeof value === "number" ? Math.trunc(value) : value);
  if (name === "int") return width === undefined ? integer : BigInt.asIntN(width, integer);
  if (name === "uint" && width === undefined) return integer < 0n ? BigInt.asUintN(DEFAULT_WIDTH, integer) : integer;
  return toWord(integer, width ?? 1);
}
