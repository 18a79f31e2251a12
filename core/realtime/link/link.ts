import { KetworkError } from "../../extension/index.js";
import { assignIds, requireAgreement, writeDeclaration } from "./handshake.js";
import { Inbox } from "./inbox.js";
import { Outbox } from "./outbox.js";
import type { PacketCodec, PacketFields } from "./packet.js";
import { Session, StreamEnd } from "./session.js";
import { type Direction, defineStream, labelOf, MAX_STREAM_ID, type Stream } from "./stream.js";
import type { Connection } from "./transport.js";
import { checkWait, type WaitOptions, within } from "./wait.js";

export type Side = "controller" | "server";

const MAX_BUFFER_BYTES = 32 * 2 ** 20;

/** A packet takes at least a cache line. */
function bufferBytes({ packet, capacity }: Stream): number {
  return capacity * Math.max(64, 4 * (packet as PacketCodec).words);
}

/** One end of a connection between a controller and a server. Declare its streams, `sync`, and then use them. */
export class Link implements Disposable {
  readonly side: Side;
  readonly #session: Session;
  readonly #onClose: () => void;
  readonly #ends = new Map<string, StreamEnd<unknown>>();
  #bytes = 0;
  #hasSynced = false;

  /** @internal */
  constructor(side: Side, connection: Connection, transport: string, onClose: () => void) {
    this.side = side;
    this.#session = new Session(connection, transport);
    this.#onClose = onClose;
  }

  /** The name of the transport that carries it. */
  get transport(): string {
    return this.#session.transport;
  }

  /** Declares a stream that this end receives. */
  incoming<Fields extends PacketFields>(stream: Stream<Fields>): Inbox<Fields> {
    return new Inbox(this.#declare(stream, false));
  }

  /** Declares a stream that this end sends. */
  outgoing<Fields extends PacketFields>(stream: Stream<Fields>): Outbox<Fields> {
    return new Outbox(this.#declare(stream, true));
  }

  /** Waits for the other end to do the same, and checks that the streams agree. A failure closes the link. */
  async sync(options?: WaitOptions): Promise<void> {
    const checked = checkWait(options, "sync");
    this.#requireFresh("Cannot sync");
    this.#hasSynced = true;
    const late = () => new KetworkError("TIMEOUT", "The other end did not call sync in time. Raise timeoutMs.");
    try {
      await within(this.#shakeHands(), checked, late);
    } catch (error) {
      const cause = this.#session.isClosed ? this.#session.endError("Cannot sync") : error;
      this.close();
      throw cause;
    }
    checked.onProgress?.(1);
  }

  /** What was sent still arrives. Waits at this end, and sends that wait for room, reject with `DISPOSED`. */
  close(): void {
    const session = this.#session;
    if (session.isClosed) return;
    session.isClosed = true;
    for (const end of this.#ends.values()) end.port = undefined;
    session.ended();
    session.connection.close();
    this.#onClose();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #isOutgoing(direction: Direction): boolean {
    return direction !== `to-${this.side}`;
  }

  #requireFresh(what: string): void {
    if (this.#session.isClosed) throw this.#session.endError(what);
    if (!this.#hasSynced) return;
    throw new KetworkError("INVALID_ARGUMENT", `${what}: sync was called. It is called once, after all declarations.`);
  }

  #declare<Port>(given: Stream, isOutgoing: boolean): StreamEnd<Port> {
    const stream = defineStream(given);
    const label = labelOf(stream);
    this.#requireFresh(`Cannot declare ${label}`);
    if (this.#isOutgoing(stream.direction) !== isOutgoing) {
      const cure = `the ${this.side} declares it with ${isOutgoing ? "incoming" : "outgoing"}`;
      throw new KetworkError("INVALID_ARGUMENT", `The direction of ${label} is ${stream.direction}, so ${cure}.`);
    }
    if (this.#ends.has(label)) {
      throw new KetworkError("DUPLICATE_NAME", `The link already has ${label}. Give each its own id or name.`);
    }
    if (this.#ends.size === MAX_STREAM_ID || this.#bytes + bufferBytes(stream) > MAX_BUFFER_BYTES) {
      const limits = `${MAX_STREAM_ID} streams and 32 MiB of buffers`;
      throw new KetworkError("LIMIT_EXCEEDED", `A link has at most ${limits}, so ${label} does not fit.`);
    }
    const end = new StreamEnd<Port>(this.#session, stream);
    this.#ends.set(label, end);
    this.#bytes += bufferBytes(stream);
    return end;
  }

  async #shakeHands(): Promise<void> {
    const session = this.#session;
    const ends = [...this.#ends.values()];
    const streams = ends.map(({ stream }) => stream);
    requireAgreement(streams, await session.connection.exchange(writeDeclaration(streams)));
    if (session.isClosed) throw session.endError("Cannot sync");

    const numbered = assignIds(streams)
      .map((id, index) => ({ id, end: ends[index] }))
      .sort((a, b) => a.id - b.id);
    const buffers = numbered.map(({ id, end: { stream } }) => ({
      id,
      isOutgoing: this.#isOutgoing(stream.direction),
      words: (stream.packet as PacketCodec).words,
      capacity: stream.capacity,
    }));
    const ports = await session.connection.open(buffers, session);
    if (session.isClosed) throw session.endError("Cannot sync");
    for (const [index, { end }] of numbered.entries()) end.port = ports[index];
  }
}
