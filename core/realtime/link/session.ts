import { setImmediate as nextTurn } from "node:timers/promises";
import { KetworkError } from "../../extension/index.js";
import { labelOf, type Stream } from "./stream.js";
import type { Connection, ConnectionEvents } from "./transport.js";
import { type Outcome, type WaitOptions, Watchers } from "./wait.js";

/** Promises that are ready at once would otherwise keep timers and sockets waiting for ever. */
const LONGEST_TURN_MS = 4;

/** What the streams of one link share: its connection, whether it still lives, and who waits on it. */
export class Session implements ConnectionEvents {
  readonly connection: Connection;
  readonly transport: string;
  readonly watchers = new Watchers();
  /** Whether either end has closed, or the peer is lost. */
  hasEnded = false;
  isClosed = false;
  failure?: KetworkError;
  #lastTurn = performance.now();

  constructor(connection: Connection, transport: string) {
    this.connection = connection;
    this.transport = transport;
  }

  changed(): boolean {
    return this.watchers.notify();
  }

  ended(failure?: KetworkError): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.failure = failure;
    // A transport may find the end in the middle of a send that a watcher is making.
    queueMicrotask(() => this.changed());
  }

  /** Why nothing more can be sent or will come. `what` is what could not be done. */
  endError(what: string): KetworkError {
    if (this.isClosed) return new KetworkError("DISPOSED", `${what}: this end has closed the link.`);
    const { failure } = this;
    if (!failure) return new KetworkError("DISCONNECTED", `${what}: the other end has closed the link.`);
    return new KetworkError(failure.code, `${what}. ${failure.message}`, { cause: failure });
  }

  get isTurnDue(): boolean {
    return performance.now() - this.#lastTurn > LONGEST_TURN_MS;
  }

  async turn(): Promise<void> {
    await nextTurn();
    this.noteTurn();
  }

  noteTurn(): void {
    this.#lastTurn = performance.now();
  }

  /** The caller notes the turn afterwards. */
  until(isReady: () => boolean, options: WaitOptions): Promise<Outcome> {
    const outcome = this.watchers.until(() => this.#outcomeOf(isReady), options);
    this.connection.watch?.();
    return outcome;
  }

  /** `isReady` is not asked again once it has said yes. */
  block(isReady: () => boolean, timeoutMs: number): Outcome {
    if (this.hasEnded) return this.#outcomeOf(isReady) ?? "ended";
    let isDone = false;
    this.connection.block?.(() => {
      isDone ||= isReady();
      return isDone;
    }, timeoutMs);
    return isDone ? "ready" : (this.#outcomeOf(isReady) ?? "timeout");
  }

  requireBlocking(method: string): void {
    if (this.connection.block) return;
    const cure = `Await ${method} in place of ${method}Blocking, or use "shared-memory".`;
    throw new KetworkError("UNSUPPORTED", `The transport "${this.transport}" needs the event loop to turn. ${cure}`);
  }

  #outcomeOf(isReady: () => boolean): Outcome | undefined {
    if (!this.isClosed && isReady()) return "ready";
    return this.hasEnded ? "ended" : undefined;
  }
}

/** One stream at one end of a link. */
export class StreamEnd<Port> {
  readonly session: Session;
  readonly stream: Stream;
  readonly label: string;
  /** From `sync` until the link is closed. */
  port?: Port;
  /** What has the stream to itself just now. */
  busyWith?: string;

  constructor(session: Session, stream: Stream) {
    this.session = session;
    this.stream = stream;
    this.label = labelOf(stream);
  }

  use(): Port {
    if (this.port !== undefined && this.busyWith === undefined) return this.port;
    if (this.session.isClosed) throw this.session.endError(`Cannot use ${this.label}`);
    if (this.busyWith) throw new KetworkError("BUSY", `${this.busyWith} is using ${this.label}. Await that first.`);
    throw new KetworkError("INVALID_ARGUMENT", `Cannot use ${this.label} yet. Await link.sync() first.`);
  }
}

/** The end behind each inbox and outbox, for a transport that lends its buffers out. */
export const streamEnds = new WeakMap<object, StreamEnd<unknown>>();
