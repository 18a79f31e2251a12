import { KetworkError, showValue } from "../extension/index.js";

export type Ownership = "copy" | "take" | "borrow";
export type Storage = Float64Array | Float32Array | Uint8Array;
export type StorageClass = Float64ArrayConstructor | Float32ArrayConstructor | Uint8ArrayConstructor;

interface StorageRequest {
  /** The start of a message: "A real tensor of shape [2, 3]". */
  readonly title: string;
  readonly storage: StorageClass;
  readonly length: number;
  readonly data?: ArrayLike<number>;
  readonly ownership?: Ownership;
}

function allocate({ title, storage, length }: StorageRequest): Storage {
  try {
    return new storage(length);
  } catch (cause) {
    const message = `${title} needs ${length * storage.BYTES_PER_ELEMENT} bytes, which cannot be allocated.`;
    throw new KetworkError("OUT_OF_MEMORY", message, { cause });
  }
}

function copy(request: StorageRequest, data: ArrayLike<number>): Storage {
  const target = allocate(request);
  if (data instanceof request.storage) {
    target.set(data);
    return target;
  }
  const holdsBytes = request.storage === Uint8Array;
  for (let i = 0; i < target.length; i++) {
    const value = data[i];
    if (typeof value !== "number" || (holdsBytes && value !== (value & 255))) {
      const expected = holdsBytes ? "whole numbers from 0 to 255" : "a flat list of numbers";
      const message = `${request.title} takes ${expected}, but entry ${i} is ${showValue(value)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    target[i] = value;
  }
  return target;
}

function take({ title }: StorageRequest, data: Storage): Storage {
  const { buffer } = data;
  // Moving a buffer empties every view of it, so it must hold nothing else.
  if (!(buffer instanceof ArrayBuffer) || buffer.byteLength !== data.byteLength) {
    const message = `${title} cannot take an array whose buffer is shared or holds other data. Borrow or copy it.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  return structuredClone(data, { transfer: [buffer] });
}

export function makeStorage(request: StorageRequest): Storage {
  const { title, storage, length, data } = request;
  if (data === undefined) return allocate(request);
  if (typeof data !== "object" || data?.length !== length) {
    const given = typeof data === "object" && typeof data?.length === "number" ? data.length : showValue(data);
    throw new KetworkError("INVALID_ARGUMENT", `${title} needs ${length} numbers, but got ${given}.`);
  }

  const ownership = request.ownership ?? (data instanceof storage ? "borrow" : "copy");
  if (ownership === "copy") return copy(request, data);
  if (data instanceof storage) return ownership === "take" ? take(request, data) : data;
  const message = `${title} can ${ownership} only a ${storage.name}, but got ${showValue(data)}. Copy it instead.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}
