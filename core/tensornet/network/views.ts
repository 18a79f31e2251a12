import { sizeOf } from "../paths/network-shape.js";
import type { View } from "./code.js";

/** Lays out the tensors of one sliced network. */
export class Views {
  readonly #extents: readonly number[];
  readonly #digits: ReadonlyMap<number, number>;

  constructor(extents: readonly number[], sliced: readonly number[]) {
    this.#extents = extents;
    this.#digits = new Map(sliced.map((mode, digit) => [mode, digit]));
  }

  sizeOf(modes: readonly number[]): number {
    return sizeOf(modes, this.#extents);
  }

  /** A row-major tensor in a new region, with a mode for each axis. A repeated mode takes the diagonal. */
  ofTensor(axes: readonly number[]): View {
    const strides = new Map<number, number>();
    let stride = 1;
    for (let axis = axes.length - 1; axis >= 0; axis--) {
      const mode = axes[axis];
      if (this.#extents[mode] > 1) strides.set(mode, (strides.get(mode) ?? 0) + stride);
      stride *= this.#extents[mode];
    }
    const view = { region: { size: stride, start: 0 }, modes: [] as number[], strides: [] as number[], size: 1 };
    const shifts: [number, number][] = [];
    for (const [mode, step] of [...strides].reverse()) {
      const digit = this.#digits.get(mode);
      if (digit !== undefined) {
        shifts.push([digit, step]);
        continue;
      }
      view.modes.push(mode);
      view.strides.push(step);
      view.size *= this.#extents[mode];
    }
    return { ...view, shifts };
  }

  /**
   * The product of two tensors, with those of their modes that are `kept`. The order is that of a batch of matrices
   * whose columns are the larger tensor's modes as they stand, so most of that tensor is read and written in sequence.
   */
  ofProduct(first: View, second: View, kept: readonly number[]): View {
    const [small, large] = first.size <= second.size ? [first, second] : [second, first];
    const fromLarge = large.modes.filter((mode) => kept.includes(mode));
    const rows = small.modes.filter((mode) => kept.includes(mode) && !large.modes.includes(mode));
    if (rows.length === 0 && fromLarge.length === large.modes.length) return this.ofTensor(fromLarge);
    const batch = fromLarge.filter((mode) => small.modes.includes(mode));
    const columns = fromLarge.filter((mode) => !small.modes.includes(mode));
    return this.ofTensor(batch.concat(rows, columns));
  }
}
