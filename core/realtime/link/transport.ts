import { type Choice, defineExtensionPoint, type KetworkError } from "../../extension/index.js";

/** One stream, as a transport sees it. Both ends get the same list, but for `isOutgoing`. */
export interface BufferLayout {
  readonly id: number;
  readonly isOutgoing: boolean;
  /** The 32-bit words in a packet. */
  readonly words: number;
  /** The most packets that may be sent and not yet released. */
  readonly capacity: number;
}

export interface PacketSender {
  /** Copies a packet and sends it. Returns false, having sent nothing, if the buffer is full. */
  trySend(words: Int32Array): boolean;
}

export interface PacketReceiver {
  /** Whether at least `count` packets wait. It is from 1 to the capacity. */
  has(count: number): boolean;
  /** Copies out a packet that waits; 0 is the oldest. */
  read(index: number, words: Int32Array): void;
  /** Drops the oldest packets, which makes room for the sender. */
  release(count: number): void;
}

/** How a connection tells its link what happens. */
export interface ConnectionEvents {
  /** Packets or room may have come. Returns whether a promise is still waiting for more. */
  changed(): boolean;
  /** The peer has closed the link; or, given a `failure`, it is lost. Packets that came before can still be read. */
  ended(failure?: KetworkError): void;
}

/** One end of a link. `exchange` and `open` are called once each, in this order, and reject if the peer is gone. */
export interface Connection {
  /** Sends a text of up to 1 MiB, and gives the one that the peer sent. */
  exchange(text: string): Promise<string>;
  /** Makes the buffers, and gives this end of each, in their order. It resolves when the peer can receive. */
  open(buffers: readonly BufferLayout[], events: ConnectionEvents): Promise<(PacketSender | PacketReceiver)[]>;
  /** Called when a promise starts to wait. A transport that must poll does so until `changed` returns false. */
  watch?(): void;
  /** Holds the thread until `isReady`, the end of the link, or the timeout. Without it there are no blocking calls. */
  block?(isReady: () => boolean, timeoutMs: number): void;
  /** What was sent must still arrive. */
  close(): void;
}

/** What `connect` takes to reach a listener: the transport's name, and options. It is JSON, and holds no secret. */
export interface TransportAddress {
  readonly name: string;
  readonly [option: string]: unknown;
}

export interface TransportListener {
  readonly address: TransportAddress;
  /** Takes no more connections. Those that were made go on. */
  close(): void;
}

/** Carries packets between a controller and a server. Its options say where. */
export abstract class Transport {
  /** The server's side. */
  abstract listen(onConnection: (connection: Connection) => void): Promise<TransportListener>;

  /** The controller's side. It rejects with `UNAVAILABLE` if nobody listens yet, and is then tried again. */
  abstract connect(signal: AbortSignal): Promise<Connection>;
}

/** Each transport's options, by its name. Plugins add to it by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface TransportOptions {}

export type TransportChoice = Choice<Transport, TransportOptions> | TransportAddress;

export const transports = defineExtensionPoint<Transport, [], TransportOptions>({
  name: "transports",
  noun: "transport",
  isInstance: (value) => value instanceof Transport,
});
