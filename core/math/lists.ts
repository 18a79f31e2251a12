import { z } from "zod";

/** Whether `value` is an array or a typed array. */
export function isList<Item = unknown>(value: unknown): value is ArrayLike<Item> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** Its members are checked where they are used. */
export const numberList = z.custom<ArrayLike<number>>(isList, "expected an array of numbers");
