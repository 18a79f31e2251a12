import { KetworkError, showValue } from "../../extension/errors.js";
import { isScalar, type Scalar, toComplex } from "../../math/complex.js";
import { Tensor } from "../../math/tensor.js";

/** A vector or matrix: numbers and `{ re, im }`, flat or in rows; a Tensor; or a typed array of interleaved parts. */
export type ComplexData = readonly Scalar[] | readonly (readonly Scalar[])[] | Tensor | Float64Array | Float32Array;

function interleave(entries: readonly unknown[], owner: string): Float64Array {
  const parts = new Float64Array(2 * entries.length);
  for (const [index, entry] of entries.entries()) {
    if (!isScalar(entry)) {
      const message = `${owner} needs finite numbers or { re, im }, but entry ${index} is ${showValue(entry)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const { re, im } = toComplex(entry);
    parts[2 * index] = re;
    parts[2 * index + 1] = im;
  }
  return parts;
}

/** Always a copy, so the caller may go on to change its data. */
export function readComplexData(data: ComplexData, owner: string): Float64Array {
  if (data instanceof Float64Array || data instanceof Float32Array) return new Float64Array(data);
  if (data instanceof Tensor) {
    return data.kind === "complex" ? new Float64Array(data.data) : interleave([...data.data], owner);
  }
  if (!Array.isArray(data)) {
    const message = `${owner} needs an array, a Tensor or a Float64Array, but got ${showValue(data)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  if (data.some(Array.isArray) && data.some((row) => row?.length !== data.length)) {
    throw new KetworkError("INVALID_ARGUMENT", `${owner} got ${data.length} rows, so each needs as many entries.`);
  }
  return interleave(data.flat(), owner);
}
