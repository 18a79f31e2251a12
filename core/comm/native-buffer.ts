import { type Device, KetworkError, showValue } from "../extension/index.js";
import { isWholeNumber } from "../math/integers.js";

/** What an addon does for a block of its memory. */
export interface NativeMemory {
  /** What a binding reads with `comm::bufferFrom`. */
  readonly handle: object;
  readonly byteLength: number;
  readonly device: Device;
  read(target: Uint8Array, byteOffset: number): void;
  write(source: Uint8Array, byteOffset: number): void;
  dispose(): void;
}

export function isTypedArray(value: unknown): value is NodeJS.TypedArray {
  return ArrayBuffer.isView(value) && "BYTES_PER_ELEMENT" in value;
}

export function bytesOf(array: NodeJS.TypedArray): Uint8Array {
  // An array whose buffer was transferred away is empty, and no view can be made of it.
  return array.byteLength === 0 ? new Uint8Array() : new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Memory outside JavaScript's heap, on the host or on a GPU, and of any size. */
export class NativeBuffer implements Disposable {
  /** @internal */
  readonly byteOffset: number;
  readonly byteLength: number;
  readonly #memory: NativeMemory;

  /** @internal */
  /** @internal */
  constructor(memory: NativeMemory, byteOffset = 0, byteLength = memory.byteLength) {
    this.#memory = memory;
    this.byteOffset = byteOffset;
    this.byteLength = byteLength;
  }

  get device(): Device {
    return this.#memory.device;
  }

  /** @internal Stands for the whole memory, and so is the same for every `subarray`. @internal */
  get handle(): object {
    return this.#memory.handle;
  }

  /** A view of the same memory. */
  subarray(byteStart: number, byteEnd = this.byteLength): NativeBuffer {
    return new NativeBuffer(this.#memory, this.#locate(byteStart, byteEnd), byteEnd - byteStart);
  }

  /** Fills `target`, and returns it. */
  read<Target extends NodeJS.TypedArray>(target: Target, byteOffset = 0): Target {
    const bytes = checkedBytes(target);
    this.#memory.read(bytes, this.#locate(byteOffset, byteOffset + bytes.length));
    return target;
  }

  write(source: NodeJS.TypedArray, byteOffset = 0): void {
    const bytes = checkedBytes(source);
    this.#memory.write(bytes, this.#locate(byteOffset, byteOffset + bytes.length));
  }

  /** Frees the memory, for all its views. */
  dispose(): void {
    this.#memory.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #locate(start: number, end: number): number {
    if (isWholeNumber(start) && isWholeNumber(end, start, this.byteLength)) return this.byteOffset + start;
    const range = `${showValue(start)} to ${showValue(end)}`;
    throw new KetworkError("INVALID_ARGUMENT", `Bytes ${range} are not within a buffer of ${this.byteLength}.`);
  }
}

function checkedBytes(array: unknown): Uint8Array {
  if (isTypedArray(array)) return bytesOf(array);
  throw new KetworkError("INVALID_ARGUMENT", `Expected a typed array, but got ${showValue(array)}.`);
}
