import { type Message, NativeBuffer, type Place, type Wire } from "../../core/comm/index.js";
import { nativeDomain } from "../addon.js";
import type { MpiFamily } from "./launcher.js";

export interface LinkFacts {
  readonly rank: number;
  readonly size: number;
  readonly takesDeviceMemory: boolean;
}

/** `data` is a Uint8Array, which the caller keeps alive, or the handle of a native buffer. */
type Start = (data: object, offset: number, bytes: number, peer: number, tag: number) => number;

interface LinkFunctions {
  identify(soname: string): { readonly family: MpiFamily; readonly version: string };
  isLoaded(soname: string): boolean;
  /** Once in a process. */
  open(soname: string, isExternal: boolean): LinkFacts;
  send: Start;
  receive: Start;
  test(message: number, microseconds: number): number | undefined;
  wasClosedByOthers(): boolean;
  abort(exitCode: number): void;
  close(): void;
}

/** A loop in JavaScript would get hot, and V8's compiler would then take a core from the ranks in mid-transfer. */
const SPIN_MICROSECONDS = 200;

export const nativeLink = () => nativeDomain<LinkFunctions>("link");

export interface WireSettings extends Place {
  readonly pieceBytes: number;
  readonly cudaAware: boolean;
}

/** The wire of the library that `nativeLink().open` has opened. */
export function nativeWire({ cudaAware, ...settings }: WireSettings): Wire {
  const link = nativeLink();
  const begin = (start: Start, data: Uint8Array | NativeBuffer, peer: number, tag: number): Message => {
    const [memory, offset] = data instanceof NativeBuffer ? [data.handle, data.byteOffset] : [data, 0];
    const number = start(memory, offset, data.byteLength, peer, tag);
    const message = { memory, poll: (spins = false) => link.test(number, spins ? SPIN_MICROSECONDS : 0) };
    return message;
  };
  return {
    ...settings,
    needsEventLoop: false,
    needsPolling: true,
    isOpen: () => !link.wasClosedByOthers(),
    takes: (buffer) => cudaAware || buffer.device === "cpu",
    send: (data, to, tag) => begin(link.send, data, to, tag),
    receive: (data, from, tag) => begin(link.receive, data, from, tag),
    abort: link.abort,
    close: link.close,
  };
}
