import { type NumberKind, Tensor } from "../../math/index.js";
import { sizeOfSpace } from "../../operators/embed.js";
import type { Label } from "../paths/index.js";

type Floats = Float32Array | Float64Array;

function floatsLike(data: Floats, length: number): Floats {
  return data instanceof Float32Array ? new Float32Array(length) : new Float64Array(length);
}

/** Copies the numbers that `strides` pick, in row-major order. The last axis is that of a number's parts. */
function gather(source: Floats, extents: readonly number[], strides: readonly number[]): Floats {
  const size = sizeOfSpace(extents);
  const target = floatsLike(source, size);
  const digits = extents.map(() => 0);
  for (let to = 0, from = 0; to < size; to++) {
    target[to] = source[from];
    for (let axis = extents.length - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++digits[axis] < extents[axis]) break;
      from -= digits[axis] * strides[axis];
      digits[axis] = 0;
    }
  }
  return target;
}

/** A tensor with a distinct label on each axis. */
export class Labelled {
  readonly tensor: Tensor<NumberKind>;
  readonly labels: readonly Label[];

  constructor(tensor: Tensor<NumberKind>, labels: readonly Label[]) {
    this.tensor = tensor;
    this.labels = labels;
  }

  extentsOf(labels: readonly Label[]): number[] {
    return labels.map((label) => this.tensor.shape[this.labels.indexOf(label)]);
  }

  sizeOf(labels: readonly Label[]): number {
    return sizeOfSpace(this.extentsOf(labels));
  }

  /** A copy with its axes in this order. With `kept`, the axis of that label is cut to its first `extent` entries. */
  arranged(order: readonly Label[], kept?: { readonly label: Label; readonly extent: number }): Tensor<NumberKind> {
    const { kind, data } = this.tensor;
    const parts = kind === "complex" ? 2 : 1;
    const shape = this.extentsOf(order).map((extent, axis) => (order[axis] === kept?.label ? kept.extent : extent));
    const strides = order.map((label) => parts * this.sizeOf(this.labels.slice(this.labels.indexOf(label) + 1)));
    return Tensor[kind](shape, gather(data, [...shape, parts], [...strides, 1]));
  }

  toMatrix(rows: readonly Label[], columns: readonly Label[]): Tensor<NumberKind> {
    const order = [...rows, ...columns];
    const isInOrder = order.every((label, axis) => label === this.labels[axis]);
    return (isInOrder ? this.tensor : this.arranged(order)).reshape([this.sizeOf(rows), this.sizeOf(columns)]);
  }

  /** In place: entry `n` along the axis of `label` is multiplied by `factors[n]`. */
  scaleAlong(label: Label, factors: ArrayLike<number>): void {
    const { kind, data } = this.tensor;
    const run = (kind === "complex" ? 2 : 1) * this.sizeOf(this.labels.slice(this.labels.indexOf(label) + 1));
    for (let at = 0; at < data.length; at++) data[at] *= factors[Math.floor(at / run) % factors.length];
  }
}

/** Copies in one kind and precision: complex if any is, and single only if all are. */
export function promoted(tensors: readonly Tensor<NumberKind>[]): Tensor<NumberKind>[] {
  const kind = tensors.some((tensor) => tensor.kind === "complex") ? "complex" : "real";
  const precision = tensors.every((tensor) => tensor.data instanceof Float32Array) ? "single" : "double";
  return tensors.map((tensor) => {
    if (tensor.kind === kind) return Tensor[kind](tensor.shape, tensor.data, { precision, ownership: "copy" });
    const widened = Tensor.complex(tensor.shape, undefined, { precision });
    for (let at = 0; at < tensor.data.length; at++) widened.data[2 * at] = tensor.data[at];
    return widened;
  });
}
