import type { Channel } from "./channel.js";
import { Region } from "./region.js";
import { transfer } from "./transfer.js";
import { NO_REST, type Waits } from "./waiting.js";

export const reduceOps = ["sum", "product", "min", "max"] as const;

export type ReduceOp = (typeof reduceOps)[number];

export const elementArrays = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

export type ElementType = keyof typeof elementArrays;

export interface Reduction {
  readonly op: ReduceOp;
  readonly type: ElementType;
  /** Whether this rank's data takes the result. */
  readonly keepsResult: boolean;
}

type Elements = { readonly length: number; [index: number]: number };
type Combine = (own: Elements, other: Elements) => void;

// Loops of their own, because a call for each element would cost more than the transfer. They serve bigints too.
const combiners: Record<ReduceOp, Combine> = {
  sum(own, other) {
    for (let index = 0; index < own.length; index++) own[index] += other[index];
  },
  product(own, other) {
    const wraps = own instanceof Int32Array || own instanceof Uint32Array;
    for (let index = 0; index < own.length; index++) {
      own[index] = wraps ? Math.imul(own[index], other[index]) : own[index] * other[index];
    }
  },
  min(own, other) {
    for (let index = 0; index < own.length; index++) {
      if (other[index] < own[index] || Number.isNaN(other[index])) own[index] = other[index];
    }
  },
  max(own, other) {
    for (let index = 0; index < own.length; index++) {
      if (other[index] > own[index] || Number.isNaN(other[index])) own[index] = other[index];
    }
  },
};

/**
 * Recursive doubling among a power of two of the ranks; each of the rest first hands its data to one of those. Both
 * ranks of a pair put the lower one's data first, so all end with the same bits. Returns the array that has them.
 */
function* reducePiece(channel: Channel, arrays: [Uint8Array, Uint8Array], { op, type }: Reduction): Waits<Uint8Array> {
  const { rank, size } = channel;
  const Elements: new (buffer: ArrayBuffer, offset: number, length: number) => unknown = elementArrays[type];
  const count = arrays[0].length / elementArrays[type].BYTES_PER_ELEMENT;
  const elementsOf = (bytes: Uint8Array) => new Elements(bytes.buffer as ArrayBuffer, 0, count) as Elements;
  const leg = (bytes: Uint8Array, peer: number) => ({ region: new Region(bytes), peer });
  const paired = 2 ** (31 - Math.clz32(size));
  let [own, other] = arrays;

  if (rank >= paired) {
    yield* transfer(channel, leg(own, rank - paired));
    yield* transfer(channel, undefined, leg(own, rank - paired));
    return own;
  }
  if (rank + paired < size) {
    yield* transfer(channel, undefined, leg(other, rank + paired));
    combiners[op](elementsOf(own), elementsOf(other));
  }
  for (let bit = 1; bit < paired; bit *= 2) {
    yield* transfer(channel, leg(own, rank ^ bit), leg(other, rank ^ bit));
    if (rank & bit) [own, other] = [other, own];
    combiners[op](elementsOf(own), elementsOf(other));
  }
  if (rank + paired < size) yield* transfer(channel, leg(own, rank + paired));
  return own;
}

/** Works through the data a piece at a time, so that it needs two pieces of memory however long that is. */
export function* reduce(channel: Channel, region: Region, reduction: Reduction): Waits {
  const { endpoint, size } = channel;
  if (size === 1) return;
  const step = endpoint.wire.pieceBytes - (endpoint.wire.pieceBytes % Float64Array.BYTES_PER_ELEMENT);
  // The last piece is short, if need be empty, so that lengths that differ by whole pieces are caught.
  for (let start = 0; start <= region.byteLength; start += step) {
    const piece = region.part(start, start + step);
    const own = piece.read(endpoint.borrow(piece.byteLength));
    const other = endpoint.borrow(piece.byteLength);
    const result = yield* reducePiece(channel, [own, other], reduction);
    if (reduction.keepsResult) piece.write(result);
    endpoint.giveBack(own);
    endpoint.giveBack(other);
    yield NO_REST;
  }
}
