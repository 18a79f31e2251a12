import type { NativeBuffer } from "./native-buffer.js";

/** Where a process stands in a job. */
export interface Place {
  readonly rank: number;
  readonly size: number;
  /** Among the job's processes on this machine. */
  readonly localRank: number;
  readonly localSize: number;
}

/** A message under way. It holds its data alive. */
export interface Message {
  /**
   * Gives `undefined` until the message is done, and then, for a receive, the length that was sent. It waits only if it
   * `spins`, and then for well under a millisecond.
   */
  poll(spins?: boolean): number | undefined;
}

/** What every communicator comes down to. The rules are those of native/include/ketwork_comm.h. */
export interface Wire extends Place {
  /** The most in one message. It is the same on all ranks. */
  readonly pieceBytes: number;
  /** Whether messages move only while the event loop turns. */
  readonly needsEventLoop: boolean;
  /** Whether a message moves only while both its ranks poll, so that a rank must wait for all others before it ends. */
  readonly needsPolling: boolean;
  /** False once another part of the process has shut the library down. */
  isOpen(): boolean;
  /** Whether it can use this memory in place. */
  takes(buffer: NativeBuffer): boolean;
  send(data: Uint8Array | NativeBuffer, to: number, tag: number): Message;
  receive(data: Uint8Array | NativeBuffer, from: number, tag: number): Message;
  abort(exitCode: number): void;
  close(): void;
}

export const DEFAULT_PIECE_BYTES = 2 ** 22;

/** Room for the longest element, and for the length that goes ahead of a large transfer. */
export const SMALLEST_PIECE_BYTES = 8;
