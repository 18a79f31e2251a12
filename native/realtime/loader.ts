import { nativeDomain } from "../addon.js";
import type { WithAsync } from "../job.js";

declare const segmentBrand: unique symbol;
export type SegmentHandle = { readonly [segmentBrand]: true };

export interface SegmentFunctions {
  /** Maps a file. Its owner locks it. */
  open(path: string, isOwner: boolean): { readonly handle: SegmentHandle; readonly buffer: ArrayBuffer };
  /** The buffer reads as zeros from then on. */
  close(segment: SegmentHandle): void;
  isOwnerAlive(segment: SegmentHandle): boolean;
  /** Blocks for at most 100 ms, unless the word is not `expected`. It may return early. */
  sleep(segment: SegmentHandle, word: number, expected: number, microseconds: number): void;
  wake(segment: SegmentHandle, word: number): void;
}

/** In the CUDA addon. */
export type RingKernels = WithAsync<{
  sumPackets(incoming: Int32Array, outgoing: Int32Array, packetsPerReply: number, replies: number): void;
}>;

export function nativeSegments(): SegmentFunctions {
  return nativeDomain("realtime");
}
