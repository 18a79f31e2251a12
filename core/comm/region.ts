import { KetworkError, showValue } from "../extension/index.js";
import { bytesOf, isTypedArray, NativeBuffer } from "./native-buffer.js";

/** What a communicator sends and receives. */
export type CommData = NodeJS.TypedArray | NativeBuffer;

/** Node 20 makes no longer Uint8Array. */
const MOST_BYTES_IN_A_VIEW = 2 ** 32;

export function checkData(data: unknown, name: string): void {
  if (isTypedArray(data) || data instanceof NativeBuffer) return;
  const message = `\`${name}\` must be a typed array or a NativeBuffer, but got ${showValue(data)}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

/** A range of a user's data, counted in bytes. It makes views only of parts, because the whole may be too long. */
export class Region {
  constructor(
    readonly data: CommData,
    readonly start = 0,
    readonly byteLength = data.byteLength,
  ) {}

  /** `end` is cut to the length. */
  part(start: number, end: number): Region {
    return new Region(this.data, this.start + start, Math.min(end, this.byteLength) - start);
  }

  view(): Uint8Array | NativeBuffer {
    const { data, start, byteLength } = this;
    if (data instanceof NativeBuffer) return data.subarray(start, start + byteLength);
    if (start + byteLength > data.byteLength) {
      throw new KetworkError("INVALID_ARGUMENT", "An array was transferred or shrunk while it was being communicated.");
    }
    return byteLength === 0 ? bytesOf(data).subarray(0, 0) : new Uint8Array(data.buffer, this.#address, byteLength);
  }

  read(target: Uint8Array): Uint8Array {
    const view = this.view();
    if (view instanceof NativeBuffer) view.read(target);
    else target.set(view);
    return target;
  }

  write(source: Uint8Array): void {
    const view = this.view();
    if (view instanceof NativeBuffer) view.write(source);
    else view.set(source);
  }

  isSame(other: Region): boolean {
    return this.#memory === other.#memory && this.#address === other.#address && this.byteLength === other.byteLength;
  }

  overlaps(other: Region): boolean {
    const firstEnd = Math.min(this.#address + this.byteLength, other.#address + other.byteLength);
    return this.#memory === other.#memory && Math.max(this.#address, other.#address) < firstEnd;
  }

  /** `target` has the same length, and is this very range or apart from it. */
  copyTo(target: Region, pieceBytes: number): void {
    if (this.isSame(target)) return;
    const step = this.data instanceof NativeBuffer ? pieceBytes : MOST_BYTES_IN_A_VIEW;
    for (let start = 0; start < this.byteLength; start += step) {
      const piece = this.part(start, start + step).view();
      const bytes = piece instanceof NativeBuffer ? piece.read(new Uint8Array(piece.byteLength)) : piece;
      target.part(start, start + step).write(bytes);
    }
  }

  get #memory(): object {
    return this.data instanceof NativeBuffer ? this.data.handle : this.data.buffer;
  }

  get #address(): number {
    return this.data.byteOffset + this.start;
  }
}
