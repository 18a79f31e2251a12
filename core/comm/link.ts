import { z } from "zod";
import { blamePlugin } from "../extension/errors.js";
import { functionSchema, KetworkError, showValue } from "../extension/index.js";
import { DEFAULT_PIECE_BYTES, type Message, SMALLEST_PIECE_BYTES, type Wire } from "./wire.js";

/** All that a comm plugin in TypeScript has to do: carry messages from one rank to another, in order. */
export interface CommLink {
  /** From 0 to `size - 1`. */
  readonly rank: number;
  readonly size: number;
  /** Takes the message over, and does not wait for the receiver. `to` is never this rank. */
  send(message: Uint8Array, to: number): void;
  /** The oldest unread message from that rank, or `undefined` if none has come. It throws if that rank is lost. */
  receive(from: number): Uint8Array | undefined;
  /** Among the job's processes on this machine; by default all are on one. */
  readonly localRank?: number;
  readonly localSize?: number;
  /** Longer data is sent in pieces; 4 MiB by default. A message holds 4 bytes more. */
  readonly pieceBytes?: number;
  /** Set it if messages arrive only while the event loop turns. The plain forms then throw, where they would hang. */
  readonly needsEventLoop?: boolean;
  /** Ends the other ranks. Without it, each fails when it next waits for this one. */
  abort?(exitCode: number): void;
  /** The last call. */
  close?(): void;
}

export const pieceBytesOption = z
  .int()
  .min(SMALLEST_PIECE_BYTES)
  .max(2 ** 30);

const linkSchema = z
  .object({
    rank: z.int().min(0),
    size: z.int().min(1),
    send: functionSchema(),
    receive: functionSchema(),
    localRank: z.int().min(0).optional(),
    localSize: z.int().min(1).optional(),
    pieceBytes: pieceBytesOption.optional(),
    needsEventLoop: z.boolean().optional(),
    abort: functionSchema().optional(),
    close: functionSchema().optional(),
  })
  .refine(({ rank, size }) => rank < size, { path: ["rank"], error: "expected less than `size`" });

const TAG_BYTES = 4;
const SENT: Message = { poll: () => 0 };

const tagOf = (frame: Uint8Array): DataView => new DataView(frame.buffer, frame.byteOffset, TAG_BYTES);

/** Puts a tag before each message, and keeps messages that come before they are wanted. */
export class LinkWire implements Wire {
  readonly rank: number;
  readonly size: number;
  readonly localRank: number;
  readonly localSize: number;
  readonly pieceBytes: number;
  readonly needsEventLoop: boolean;
  readonly needsPolling = false;
  readonly #link: CommLink;
  /** By sender and tag. */
  readonly #early = new Map<string, Uint8Array[]>();

  constructor(link: CommLink) {
    const issue = linkSchema.safeParse(link, { jitless: true }).error?.issues[0];
    if (issue) {
      const part = issue.path.length > 0 ? `The \`${issue.path.join(".")}\` of a` : "A";
      throw new KetworkError("INVALID_PLUGIN", `${part} communicator's link is wrong: ${issue.message}.`);
    }
    this.#link = link;
    this.rank = link.rank;
    this.size = link.size;
    this.localRank = link.localRank ?? link.rank;
    this.localSize = link.localSize ?? link.size;
    this.pieceBytes = link.pieceBytes ?? DEFAULT_PIECE_BYTES;
    this.needsEventLoop = link.needsEventLoop ?? false;
  }

  isOpen(): boolean {
    return true;
  }

  takes(): boolean {
    return false;
  }

  send(data: Uint8Array, to: number, tag: number): Message {
    const frame = new Uint8Array(TAG_BYTES + data.length);
    tagOf(frame).setUint32(0, tag, true);
    frame.set(data, TAG_BYTES);
    callLink(`send to rank ${to}`, () => this.#link.send(frame, to));
    return SENT;
  }

  receive(data: Uint8Array, from: number, tag: number): Message {
    return {
      poll: () => {
        const body = this.#next(from, tag);
        if (body) data.set(body.subarray(0, data.length));
        return body?.length;
      },
    };
  }

  abort(exitCode: number): void {
    callLink("abort", () => this.#link.abort?.(exitCode));
  }

  close(): void {
    callLink("close", () => this.#link.close?.());
  }

  #next(from: number, tag: number): Uint8Array | undefined {
    const key = `${from} ${tag}`;
    const waiting = this.#early.get(key);
    if (waiting?.length === 1) this.#early.delete(key);
    if (waiting) return waiting.shift();

    for (let frame = this.#read(from); frame; frame = this.#read(from)) {
      const frameKey = `${from} ${tagOf(frame).getUint32(0, true)}`;
      const body = frame.subarray(TAG_BYTES);
      if (frameKey === key) return body;
      const others = this.#early.get(frameKey) ?? [];
      others.push(body);
      this.#early.set(frameKey, others);
    }
    return undefined;
  }

  #read(from: number): Uint8Array | undefined {
    const frame: unknown = callLink(`receive from rank ${from}`, () => this.#link.receive(from));
    if (frame === undefined || (frame instanceof Uint8Array && frame.length >= TAG_BYTES)) return frame;
    const rule = "A link's `receive` must give a Uint8Array that was sent, or undefined";
    throw new KetworkError("INVALID_PLUGIN", `${rule}, but gave ${showValue(frame)}.`);
  }
}

function callLink<Result>(action: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw blamePlugin(`The comm plugin could not ${action}`, error);
  }
}
