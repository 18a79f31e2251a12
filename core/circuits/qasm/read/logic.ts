import type { Condition } from "../../operations.js";
import { limits, overLimit } from "../limits.js";

/** One bit of a value: known as the program is read, or else a test on measured bits. */
export type Truth = boolean | Condition;

/** Conditions share their parts, but whoever evaluates one walks it as a tree, so that is the size to bound. */
const treeSizes = new WeakMap<Condition, number>();

function sized(condition: Condition, ...parts: Condition[]): Condition {
  const size = parts.reduce((total, part) => total + (treeSizes.get(part) ?? 0), 1);
  if (size > limits.conditionSize) throw overLimit("The size of a condition on measured bits", limits.conditionSize);
  treeSizes.set(condition, size);
  return condition;
}

export function measuredBit(bit: number): Condition {
  return { kind: "equal", bits: [bit], value: 1n };
}

export function not(operand: Truth): Truth {
  if (typeof operand === "boolean") return !operand;
  if (operand.kind === "not") return operand.operand;
  if (operand.kind === "equal" && operand.bits.length === 1) return { ...operand, value: 1n - operand.value };
  return sized({ kind: "not", operand }, operand);
}

export function and(left: Truth, right: Truth): Truth {
  if (typeof left === "boolean") return left && right;
  if (typeof right === "boolean") return right && left;
  return sized({ kind: "and", left, right }, left, right);
}

export function or(left: Truth, right: Truth): Truth {
  if (typeof left === "boolean") return left || right;
  if (typeof right === "boolean") return right || left;
  return sized({ kind: "or", left, right }, left, right);
}

export function xor(left: Truth, right: Truth): Truth {
  if (typeof left === "boolean") return left ? not(right) : right;
  if (typeof right === "boolean") return right ? not(left) : left;
  return sized({ kind: "xor", left, right }, left, right);
}

/** An unsigned integer, least significant bit first. Bits past its end are 0. */
export type Word = readonly Truth[];

export function toWord(value: bigint, width: number): Word {
  const digits = BigInt.asUintN(width, value).toString(2);
  return Array.from({ length: width }, (_, index) => digits[digits.length - 1 - index] === "1");
}

export function knownValue(word: Word): bigint | undefined {
  if (!word.every((bit) => typeof bit === "boolean")) return undefined;
  return BigInt(`0b0${word.map(Number).reverse().join("")}`);
}

export function bitwise(left: Word, right: Word, combine: (left: Truth, right: Truth) => Truth): Truth[] {
  const length = Math.max(left.length, right.length);
  return Array.from({ length }, (_, index) => combine(left[index] ?? false, right[index] ?? false));
}

/** The classical bits of a word that is nothing but measured bits, such as a register. */
function plainBits(word: Word): number[] | undefined {
  const bits: number[] = [];
  for (const bit of word.slice(0, word.findLastIndex((truth) => truth !== false) + 1)) {
    if (typeof bit === "boolean" || bit.kind !== "equal" || bit.bits.length !== 1 || bit.value !== 1n) return undefined;
    bits.push(bit.bits[0]);
  }
  return bits.length > 0 && new Set(bits).size === bits.length ? bits : undefined;
}

/** A register against a number is a single test, however wide the register is. */
function registerTest(kind: "equal" | "less", register: Word, value: bigint | undefined): Truth | undefined {
  const bits = plainBits(register);
  if (!bits || value === undefined) return undefined;
  return value >> BigInt(bits.length) > 0n ? kind === "less" : { kind, bits, value };
}

export function equal(left: Word, right: Word): Truth {
  return (
    registerTest("equal", left, knownValue(right)) ??
    registerTest("equal", right, knownValue(left)) ??
    not(bitwise(left, right, xor).reduce(or, false))
  );
}

export function less(left: Word, right: Word): Truth {
  const below = registerTest("less", left, knownValue(right));
  if (below !== undefined) return below;
  const bound = knownValue(left);
  const atMost = bound === undefined ? undefined : registerTest("less", right, bound + 1n);
  if (atMost !== undefined) return not(atMost);
  const smaller = bitwise(left, right, (a, b) => and(not(a), b));
  const differs = bitwise(left, right, xor);
  return smaller.reduce((lower, here, index) => or(here, and(not(differs[index]), lower)), false);
}

/** The sum, wrapped to the wider of the two. */
export function add(left: Word, right: Word, carryIn = false): Word {
  let carry: Truth = carryIn;
  return bitwise(left, right, (a, b) => {
    const sum = xor(xor(a, b), carry);
    carry = or(and(a, b), and(xor(a, b), carry));
    return sum;
  });
}

export function subtract(left: Word, right: Word): Word {
  const complement = bitwise(left, right, (_, b) => not(b));
  return add(left, complement, true);
}

/** Moves bits up by `count`, or down if that is negative, and keeps the width. */
export function shift(word: Word, count: number): Word {
  return word.map((_, index) => word[index - count] ?? false);
}

export function multiply(left: Word, right: Word): Word {
  const widened = bitwise(left, right, (a) => a);
  let product: Word = widened.map(() => false);
  for (const [place, factor] of right.entries()) {
    if (factor === false) continue;
    const partial = shift(widened, place).map((bit) => and(bit, factor));
    product = add(product, partial);
  }
  return product;
}
