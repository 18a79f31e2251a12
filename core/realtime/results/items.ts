import { KetworkError, showValue } from "../../extension/index.js";
import { isWholeNumber } from "../../math/integers.js";
import { isList } from "../../math/lists.js";

/** What flows in a result stream. A tuple is an array of two. Items are shared between operators, and never changed. */
export type ResultItem = number | boolean | readonly ResultItem[];

/** The same shape, with a number in every place. */
export type Numeric<Item> = Item extends number | boolean
  ? number
  : { -readonly [Key in keyof Item]: Numeric<Item[Key]> };

export type Leaf = number | boolean;

const MAX_DEPTH = 32;

export function isArray(item: ResultItem): item is readonly ResultItem[] {
  return typeof item === "object";
}

/** As "[2, 3]"; by the first element at each depth. */
export function shapeOf(item: ResultItem): number[] {
  return isArray(item) ? [item.length, ...(item.length > 0 ? shapeOf(item[0]) : [])] : [];
}

export function wrongItem(owner: string, expected: string, item: ResultItem): KetworkError {
  const found = isArray(item) ? `an array of shape [${shapeOf(item).join(", ")}]` : String(item);
  return new KetworkError("INVALID_ARGUMENT", `${owner} takes ${expected}, but got ${found}.`);
}

/** A checked, deep copy of what a user gave, with typed arrays as plain ones. */
export function toItem(value: unknown, owner: string, depth = 0): ResultItem {
  if (typeof value === "number" || typeof value === "boolean") return value;
  if (isList(value) && depth < MAX_DEPTH) return Array.from(value, (part) => toItem(part, owner, depth + 1));
  const message = `${owner} must be a number, a boolean or arrays of them, up to ${MAX_DEPTH} deep, but holds`;
  throw new KetworkError("INVALID_ARGUMENT", `${message} ${showValue(value)}.`);
}

export function toNumber(item: ResultItem, owner: string): number {
  if (typeof item === "number") return item;
  throw wrongItem(owner, isArray(item) ? "a number" : "numbers (booleanToInt makes them of booleans)", item);
}

export function toVector(item: ResultItem, owner: string): number[] {
  if (isArray(item) && item.length > 0 && !item.some(isArray)) return item.map((part) => toNumber(part, owner));
  throw wrongItem(owner, "a vector of numbers (buffer gathers one)", item);
}

export function toPair(item: ResultItem, owner: string): readonly [ResultItem, ResultItem] {
  if (isArray(item) && item.length === 2) return [item[0], item[1]];
  throw wrongItem(owner, "a tuple of two (zip makes one)", item);
}

export function mapLeaves(item: ResultItem, change: (leaf: Leaf) => Leaf): ResultItem {
  return isArray(item) ? item.map((part) => mapLeaves(part, change)) : change(item);
}

export function forEachLeaf(item: ResultItem, visit: (leaf: Leaf) => void): void {
  if (!isArray(item)) visit(item);
  else for (const part of item) forEachLeaf(part, visit);
}

export type Arithmetic = (left: number, right: number) => number;

/** Element by element, on items of one shape. */
export function combine(left: ResultItem, right: ResultItem, operation: Arithmetic, owner: string): ResultItem {
  if (!isArray(left) && !isArray(right)) return operation(toNumber(left, owner), toNumber(right, owner));
  if (isArray(left) && isArray(right) && left.length === right.length) {
    return left.map((part, index) => combine(part, right[index], operation, owner));
  }
  const shapes = [left, right].map((item) => `[${shapeOf(item).join(", ")}]`).join(" against ");
  throw new KetworkError("INVALID_ARGUMENT", `${owner} needs items of one shape, but met ${shapes}.`);
}

/** As `combine`, but the item with fewer axes repeats along the other's first ones. */
export function broadcast(left: ResultItem, right: ResultItem, operation: Arithmetic, owner: string): ResultItem {
  const excess = shapeOf(left).length - shapeOf(right).length;
  if (excess > 0 && isArray(left)) return left.map((part) => broadcast(part, right, operation, owner));
  if (excess < 0 && isArray(right)) return right.map((part) => broadcast(left, part, operation, owner));
  return combine(left, right, operation, owner);
}

export function checkCount(count: number, least: number, most: number, owner: string): number {
  if (isWholeNumber(count, least, most)) return count;
  const code = Number.isInteger(count) && count > most ? "LIMIT_EXCEEDED" : "INVALID_ARGUMENT";
  throw new KetworkError(code, `${owner} takes a whole number from ${least} to ${most}, but got ${showValue(count)}.`);
}
