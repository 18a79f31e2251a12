import { showValue } from "../extension/errors.js";
import { isScalar, type Scalar } from "../math/complex.js";
import { isList } from "../math/lists.js";
import { Tensor } from "../math/tensor.js";

/** A real or complex tensor, or rows of numbers and `{ re, im }`. */
export type MatrixLike = Tensor | readonly (readonly Scalar[])[];

export interface ComplexArray {
  readonly shape: readonly number[];
  /** Row-major and interleaved. It may be the caller's own memory. */
  readonly data: Float64Array;
}

function fromTensor({ kind, shape, data, size }: Tensor): ComplexArray | string {
  if (data.length < size) return "a tensor whose data was taken";
  for (let n = 0; n < data.length; n++) if (!Number.isFinite(data[n])) return `a tensor that holds ${data[n]}`;
  if (kind === "complex") return { shape, data: data instanceof Float64Array ? data : Float64Array.from(data) };
  const widened = new Float64Array(2 * size);
  for (let n = 0; n < size; n++) widened[2 * n] = data[n];
  return { shape, data: widened };
}

const MAX_RANK = 3;

/** Reads a tensor or nested lists of finite numbers. Where it cannot, it says what `value` is instead. */
export function readComplexArray(value: unknown): ComplexArray | string {
  if (value instanceof Tensor) return fromTensor(value);
  if (!isList(value)) return showValue(value);
  const shape: number[] = [];
  let items: unknown[] = [value];
  while (isList(items[0]) && shape.length < MAX_RANK) {
    const { length } = items[0];
    if (!items.every((item) => isList(item) && item.length === length)) return "rows of different lengths";
    shape.push(length);
    items = items.flatMap((item) => Array.from(item as ArrayLike<unknown>));
  }
  const data = new Float64Array(2 * items.length);
  for (const [n, item] of items.entries()) {
    if (!isScalar(item)) return `a list that holds ${showValue(item)}`;
    data[2 * n] = typeof item === "number" ? item : item.re;
    data[2 * n + 1] = typeof item === "number" ? 0 : item.im;
  }
  return { shape, data };
}

/** As `readComplexArray`, for one shape only. */
export function readShaped(value: unknown, shape: readonly number[]): Float64Array | string {
  const array = readComplexArray(value);
  if (typeof array === "string") return array;
  return `${array.shape}` === `${shape}` ? array.data : `an array of shape [${array.shape.join(", ")}]`;
}
