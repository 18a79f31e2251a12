import { z } from "zod";
import { checkOptions, type JobOptions, jobOptions, KetworkError, throwIfAborted } from "../../extension/index.js";
import { Link } from "./link.js";
import {
  type Connection,
  type TransportAddress,
  type TransportChoice,
  type TransportListener,
  transports,
} from "./transport.js";
import { checkWait, type Outcome, type WaitOptions, Watchers } from "./wait.js";

/** Controllers beyond these, while nobody calls `accept`, are turned away. */
const MAX_BACKLOG = 128;

const schema = z.object(jobOptions);

/** The controllers that have connected, and not yet been accepted. */
class Backlog {
  readonly connections: Connection[] = [];
  readonly watchers = new Watchers();
  isClosed = false;

  add(connection: Connection): void {
    if (this.isClosed || this.connections.length === MAX_BACKLOG) connection.close();
    else this.connections.push(connection);
    this.watchers.notify();
  }

  close(): void {
    this.isClosed = true;
    for (const connection of this.connections.splice(0)) connection.close();
    this.watchers.notify();
  }
}

/** Where a server waits for controllers. */
export class Listener implements Disposable, AsyncIterable<Link> {
  /** What a controller gives to `connect`. It is JSON, so it can go to another thread or process. */
  readonly address: TransportAddress;
  readonly #listener: TransportListener;
  readonly #backlog: Backlog;
  readonly #transport: { readonly name: string; release(): void };
  /** The transport serves this listener and the links that it has made. */
  #users = 1;

  /** @internal */
  constructor(listener: TransportListener, backlog: Backlog, transport: { readonly name: string; release(): void }) {
    this.address = listener.address;
    this.#listener = listener;
    this.#backlog = backlog;
    this.#transport = transport;
  }

  /** The server's end of the link to the next controller. */
  async accept(options?: WaitOptions): Promise<Link> {
    const checked = checkWait(options, "accept");
    const link = await this.#next(checked);
    if (link === "ended") throw new KetworkError("DISPOSED", "The listener was closed.");
    if (typeof link === "string") throw new KetworkError("TIMEOUT", "No controller connected in time.");
    checked.onProgress?.(1);
    return link;
  }

  /** A link to each controller, until `close`. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Link> {
    for (let link = await this.#next({}); link instanceof Link; link = await this.#next({})) yield link;
  }

  /** Takes no more controllers. Links that were accepted go on. */
  close(): void {
    if (this.#backlog.isClosed) return;
    this.#backlog.close();
    this.#listener.close();
    this.#leave();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async #next(options: WaitOptions): Promise<Link | Outcome> {
    let link: Link | undefined;
    const outcome = await this.#backlog.watchers.until(() => {
      const connection = this.#backlog.connections.shift();
      if (!connection) return this.#backlog.isClosed ? "ended" : undefined;
      this.#users++;
      link = new Link("server", connection, this.#transport.name, () => this.#leave());
      return "ready";
    }, options);
    return link ?? outcome;
  }

  #leave(): void {
    if (--this.#users === 0) this.#transport.release();
  }
}

/** Starts to listen for controllers. */
export async function listen(transport: TransportChoice, options?: JobOptions): Promise<Listener> {
  const { runtime, signal, onProgress } = checkOptions(schema, options, "listen");
  throwIfAborted(signal);
  const resolved = transports.in(runtime).resolve(transport);
  const backlog = new Backlog();
  let listener: Listener | undefined;
  try {
    listener = new Listener(await resolved.instance.listen((connection) => backlog.add(connection)), backlog, resolved);
    throwIfAborted(signal);
    onProgress?.(1);
    return listener;
  } catch (error) {
    if (listener) listener.close();
    else resolved.release();
    throw error;
  }
}
