import { z } from "zod";
import { checkOptions, KetworkError, showValue } from "../extension/index.js";
import type { Complex } from "./complex.js";
import { checkWholeNumber, isIndex } from "./integers.js";
import { type Precision, precisionOption } from "./precision.js";
import { makeStorage, type Ownership, type Storage, type StorageClass } from "./tensor-storage.js";

export type TensorKind = "real" | "complex" | "bytes";

type ElementOf<Kind extends TensorKind> = Kind extends "complex" ? Complex : number;
type DataOf<Kind extends TensorKind> = Kind extends "bytes" ? Uint8Array : Float64Array | Float32Array;

export interface TensorOptions {
  /**
   * "borrow" shares the caller's typed array, and "take" moves it, leaving the caller's empty; neither copies. By
   * default a typed array of the right type is borrowed, and anything else is copied.
   */
  readonly ownership?: Ownership;
  /** By default "single" for a Float32Array, and otherwise "double". */
  readonly precision?: Precision;
}

const bytesOptions = z.object({ ownership: z.enum(["copy", "take", "borrow"]).optional() });
const floatOptions = bytesOptions.extend({ precision: precisionOption.optional() });

function checkShape(shape: readonly number[]): readonly number[] {
  if (!Array.isArray(shape)) {
    throw new KetworkError("INVALID_ARGUMENT", `A shape must be an array of extents, but got ${showValue(shape)}.`);
  }
  for (const [axis, extent] of shape.entries()) checkWholeNumber(`The extent of axis ${axis}`, extent);
  return Object.freeze([...shape]);
}

function sizeOf(shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((size, extent) => size * extent, 1);
}

function floatStorage(data: unknown, precision: TensorOptions["precision"]): StorageClass {
  const isSingle = precision === undefined ? data instanceof Float32Array : precision === "single";
  return isSingle ? Float32Array : Float64Array;
}

/** A dense array of any rank. `data` is row-major, with complex numbers interleaved: re, im, re, im, ... */
export class Tensor<Kind extends TensorKind = TensorKind> {
  readonly kind: Kind;
  readonly shape: readonly number[];
  readonly data: DataOf<Kind>;

  private constructor(
    kind: Kind,
    shape: readonly number[],
    data: ArrayLike<number> | undefined,
    storage: StorageClass,
    ownership: Ownership | undefined,
  ) {
    this.kind = kind;
    this.shape = checkShape(shape);
    const length = this.size * (kind === "complex" ? 2 : 1);
    const title = `A ${kind} tensor of shape [${this.shape.join(", ")}]`;
    this.data = makeStorage({ title, storage, length, data, ownership }) as DataOf<Kind>;
  }

  /** Zeros, unless `data` is given. */
  static real(shape: readonly number[], data?: ArrayLike<number>, options?: TensorOptions): Tensor<"real"> {
    const { ownership, precision } = checkOptions(floatOptions, options, "Tensor.real");
    return new Tensor("real", shape, data, floatStorage(data, precision), ownership);
  }

  /** Zeros, unless `data` is given: two numbers for each element. */
  static complex(shape: readonly number[], data?: ArrayLike<number>, options?: TensorOptions): Tensor<"complex"> {
    const { ownership, precision } = checkOptions(floatOptions, options, "Tensor.complex");
    return new Tensor("complex", shape, data, floatStorage(data, precision), ownership);
  }

  /** Zeros, unless `data` is given. */
  static bytes(
    shape: readonly number[],
    data?: ArrayLike<number>,
    options?: Pick<TensorOptions, "ownership">,
  ): Tensor<"bytes"> {
    const { ownership } = checkOptions(bytesOptions, options, "Tensor.bytes");
    return new Tensor("bytes", shape, data, Uint8Array, ownership);
  }

  get rank(): number {
    return this.shape.length;
  }

  /** The number of elements; 1 for a scalar, whose shape is `[]`. */
  get size(): number {
    return sizeOf(this.shape);
  }

  at(indices: readonly number[]): ElementOf<Kind> {
    const offset = this.#offsetOf(indices);
    const { data, kind } = this;
    return (kind === "complex" ? { re: data[2 * offset], im: data[2 * offset + 1] } : data[offset]) as ElementOf<Kind>;
  }

  set(indices: readonly number[], value: ElementOf<Kind> | number): void {
    const offset = this.#offsetOf(indices);
    const data: Storage = this.data;
    if (this.kind === "complex") {
      const { re, im }: Partial<Complex> = typeof value === "number" ? { re: value, im: 0 } : Object(value);
      data.set([this.#checkNumber(re), this.#checkNumber(im)], 2 * offset);
    } else {
      data[offset] = this.#checkNumber(value);
    }
  }

  clone(): Tensor<Kind> {
    return this.#withData(this.shape, "copy");
  }

  /** The same data, shared, under another shape of the same size. */
  reshape(shape: readonly number[]): Tensor<Kind> {
    return this.#withData(shape, "borrow");
  }

  #withData(shape: readonly number[], ownership: Ownership): Tensor<Kind> {
    const storage = this.kind === "bytes" ? Uint8Array : floatStorage(this.data, undefined);
    return new Tensor(this.kind, shape, this.data, storage, ownership);
  }

  #checkNumber(value: unknown): number {
    if (typeof value === "number" && (this.kind !== "bytes" || value === (value & 255))) return value;
    const expected = { real: "a number", complex: "a number or { re, im }", bytes: "a whole number from 0 to 255" };
    const message = `An element of a ${this.kind} tensor must be ${expected[this.kind]}, but got ${showValue(value)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }

  #offsetOf(indices: readonly number[]): number {
    if (!Array.isArray(indices) || indices.length !== this.rank) {
      const { rank } = this;
      const message = `A tensor of rank ${rank} takes an array of ${rank} indices, but got ${showValue(indices)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    let offset = 0;
    for (let axis = 0; axis < indices.length; axis++) {
      const index = indices[axis];
      const extent = this.shape[axis];
      if (!isIndex(index, extent)) {
        const message = `The index ${showValue(index)} is not on axis ${axis}, whose extent is ${extent}.`;
        throw new KetworkError("INVALID_ARGUMENT", message);
      }
      offset = offset * extent + index;
    }
    if (this.data.length === 0) throw new KetworkError("DISPOSED", "This tensor's data was taken or transferred.");
    return offset;
  }
}
