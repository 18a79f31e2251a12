import { KetworkError } from "../../core/extension/index.js";

/**
 * A frame is a header of 12 bytes and a payload. Numbers are little-endian.
 *
 *     "KW"  version (1)  kind (1)  stream (4)  length of the payload (4)
 */
export const HEADER_BYTES = 12;
export const MAX_PAYLOAD_BYTES = 2 ** 20;

const MAGIC = 0x574b;
const VERSION = 1;

export const frameKinds = {
  challenge: 1,
  response: 2,
  welcome: 3,
  refusal: 4,
  declaration: 5,
  ready: 6,
  packet: 7,
  credit: 8,
  pulse: 9,
  goodbye: 10,
  segment: 11,
} as const;

export type FrameKind = (typeof frameKinds)[keyof typeof frameKinds];

/** The payload is `bytes` from `start` to `end`, and must be copied if it is to be kept. */
export type FrameHandler = (kind: number, stream: number, bytes: Buffer, start: number, end: number) => void;

export function protocolError(what: string): KetworkError {
  return new KetworkError("PROTOCOL_ERROR", `The other end sent ${what}, so the link was dropped.`);
}

/** Returns where the payload goes. */
export function writeHeader(target: Buffer, offset: number, kind: FrameKind, stream: number, length: number): number {
  target.writeInt32LE(MAGIC | (VERSION << 16) | (kind << 24), offset);
  target.writeInt32LE(stream, offset + 4);
  return target.writeInt32LE(length, offset + 8);
}

/** Cuts a flow of bytes into frames. It holds at most one frame, and refuses a long one by its header. */
export class FrameReader {
  maxPayloadBytes = MAX_PAYLOAD_BYTES;
  readonly #onFrame: FrameHandler;
  /** An unfinished header, or an unfinished frame with room for all of it. */
  #partial?: Buffer;
  #filled = 0;

  constructor(onFrame: FrameHandler) {
    this.#onFrame = onFrame;
  }

  push(bytes: Buffer): void {
    let offset = 0;
    while (offset < bytes.length) {
      const size = this.#partial || bytes.length - offset < HEADER_BYTES ? Infinity : this.#sizeOf(bytes, offset);
      if (offset + size <= bytes.length) {
        this.#emit(bytes, offset, size);
        offset += size;
      } else {
        offset += this.#gather(bytes, offset);
      }
    }
  }

  /** Returns how many bytes it took. */
  #gather(bytes: Buffer, offset: number): number {
    const partial = this.#partial ?? Buffer.allocUnsafe(HEADER_BYTES);
    const taken = bytes.copy(partial, this.#filled, offset);
    this.#partial = partial;
    this.#filled += taken;
    if (this.#filled < partial.length) return taken;
    const size = this.#sizeOf(partial, 0);
    if (size > partial.length) {
      this.#partial = Buffer.concat([partial], size);
    } else {
      this.#partial = undefined;
      this.#filled = 0;
      this.#emit(partial, 0, size);
    }
    return taken;
  }

  #sizeOf(bytes: Buffer, offset: number): number {
    if (bytes.readUInt16LE(offset) !== MAGIC) throw protocolError("bytes that are no frame of a Ketwork link");
    const version = bytes[offset + 2];
    if (version !== VERSION) throw protocolError(`a frame of version ${version}, where this end knows ${VERSION}`);
    const length = bytes.readUInt32LE(offset + 8);
    if (length > this.maxPayloadBytes) throw protocolError(`a frame of ${length} bytes, over ${this.maxPayloadBytes}`);
    return HEADER_BYTES + length;
  }

  #emit(bytes: Buffer, offset: number, size: number): void {
    this.#onFrame(bytes[offset + 3], bytes.readUInt32LE(offset + 4), bytes, offset + HEADER_BYTES, offset + size);
  }
}
