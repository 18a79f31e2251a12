import type { Socket } from "node:net";
import { KetworkError, messageOf } from "../../core/extension/index.js";
import {
  type FrameHandler,
  type FrameKind,
  FrameReader,
  frameKinds,
  HEADER_BYTES,
  protocolError,
  writeHeader,
} from "./frames.js";

const CHUNK_BYTES = 2 ** 14;
const NO_PAYLOAD = Buffer.alloc(0);
/** An honest peer is never further ahead than this in the frames that set a link up. */
const MAX_UNREAD_FRAMES = 3;
/** How long a socket that was closed stays, for the peer to read what is left. */
const LINGER_MS = 5000;

interface SetupFrame {
  readonly kind: number;
  readonly payload: Buffer;
}

export function peerLost(reason: string): KetworkError {
  return new KetworkError("DISCONNECTED", `The other end is gone without closing the link: ${reason}.`);
}

/** Frames over a socket. Those that set the link up are read one by one with `expect`, and then `start` takes over. */
export class FrameSocket {
  /** Set for each piece that arrives. Whoever watches for silence clears it. */
  hasHeard = true;
  readonly #socket: Socket;
  readonly #reader = new FrameReader((...frame) => this.#dispatch(...frame));
  readonly #unread: SetupFrame[] = [];
  #wake?: () => void;
  #onFrame?: FrameHandler;
  #onActivity?: () => void;
  #onEnd?: (failure?: KetworkError) => void;
  #ending?: { readonly failure?: KetworkError };
  #chunk = NO_PAYLOAD;
  #chunkLength = 0;

  constructor(socket: Socket) {
    this.#socket = socket;
    socket.on("data", (bytes: Buffer) => this.#receive(bytes));
    socket.on("drain", () => this.#onActivity?.());
    socket.on("error", (error) => this.fail(peerLost(error.message)));
    socket.on("end", () => this.fail(peerLost("its socket was shut")));
    socket.on("close", () => this.fail(peerLost("its socket was shut")));
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined;
  }

  /** Bytes that were flushed, and that the system has not taken yet. */
  get backlog(): number {
    return this.#socket.writableLength;
  }

  /** Bytes that were added, and not flushed. */
  get unflushed(): number {
    return this.#chunkLength;
  }

  limitFrames(payloadBytes: number): void {
    this.#reader.maxPayloadBytes = payloadBytes;
  }

  /** The payload of the next frame, which must be of this kind. */
  async expect(kind: FrameKind): Promise<Buffer> {
    while (this.#unread.length === 0 && !this.#ending) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    const frame = this.#unread.shift();
    if (frame?.kind === kind) return frame.payload;
    if (frame) this.fail(protocolError(`a frame of kind ${frame.kind} in place of ${kind}`));
    throw this.#ending?.failure ?? new KetworkError("DISCONNECTED", "The other end closed the link before sync.");
  }

  /** Hands `onFrame` the traffic: packets and credits. `onActivity` follows each piece read, and a backlog's end. */
  start(onFrame: FrameHandler, onActivity: () => void, onEnd: (failure?: KetworkError) => void): void {
    this.#onFrame = onFrame;
    this.#onActivity = onActivity;
    this.#onEnd = onEnd;
    if (this.#ending) onEnd(this.#ending.failure);
  }

  send(kind: FrameKind, payload: Uint8Array = NO_PAYLOAD): void {
    const offset = this.#reserve(kind, 0, payload.length);
    this.#chunk.set(payload, offset);
    this.flush();
  }

  /** Adds a frame to those that the next `flush` writes. */
  add(kind: FrameKind, stream: number, words: Int32Array): void {
    let offset = this.#reserve(kind, stream, 4 * words.length);
    for (let index = 0; index < words.length; index++) offset = this.#chunk.writeInt32LE(words[index], offset);
  }

  flush(): void {
    if (this.#chunkLength > 0 && this.#socket.writable) this.#socket.write(this.#chunk.subarray(0, this.#chunkLength));
    this.#chunkLength = 0;
    // The socket holds on to a chunk that it could not write at once.
    if (this.backlog > 0) this.#chunk = NO_PAYLOAD;
  }

  /** Ends in good order: what was written is still delivered. */
  close(lastWord: FrameKind = frameKinds.goodbye): void {
    if (this.#ending) return;
    this.send(lastWord);
    this.#end();
    this.#socket.end();
    const timer = setTimeout(() => this.#socket.destroy(), LINGER_MS).unref();
    this.#socket.once("close", () => clearTimeout(timer));
  }

  fail(failure: KetworkError): void {
    if (this.#ending) return;
    this.#end(failure);
    this.#socket.destroy();
  }

  #reserve(kind: FrameKind, stream: number, length: number): number {
    const size = HEADER_BYTES + length;
    if (this.#chunkLength + size > this.#chunk.length) this.flush();
    if (size > this.#chunk.length) this.#chunk = Buffer.allocUnsafeSlow(Math.max(size, CHUNK_BYTES));
    const offset = writeHeader(this.#chunk, this.#chunkLength, kind, stream, length);
    this.#chunkLength += size;
    return offset;
  }

  #receive(bytes: Buffer): void {
    if (this.#ending) return;
    this.hasHeard = true;
    try {
      this.#reader.push(bytes);
    } catch (error) {
      this.fail(error instanceof KetworkError ? error : protocolError(`something unreadable (${messageOf(error)})`));
    }
    this.#onActivity?.();
  }

  #dispatch(kind: number, stream: number, bytes: Buffer, start: number, end: number): void {
    if (this.#ending || kind === frameKinds.pulse) return;
    if (kind === frameKinds.packet || kind === frameKinds.credit) {
      if (!this.#onFrame) throw protocolError("a packet or a credit before sync");
      this.#onFrame(kind, stream, bytes, start, end);
    } else if (kind === frameKinds.goodbye) {
      this.#end();
      this.#socket.destroy();
    } else if (kind === frameKinds.refusal) {
      this.fail(new KetworkError("DISCONNECTED", "The server refused the link: the two ends' secrets differ."));
    } else if (kind < frameKinds.challenge || kind > frameKinds.segment || this.#unread.length === MAX_UNREAD_FRAMES) {
      throw protocolError(`an unexpected frame of kind ${kind}`);
    } else {
      this.#unread.push({ kind, payload: Buffer.from(bytes.subarray(start, end)) });
      this.#wake?.();
    }
  }

  #end(failure?: KetworkError): void {
    this.#ending = { failure };
    this.#wake?.();
    this.#onEnd?.(failure);
  }
}
