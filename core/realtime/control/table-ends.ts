import { z } from "zod";
import { checkOptions, didYouMean, KetworkError, showValue } from "../../extension/index.js";
import type { Inbox } from "../link/inbox.js";
import { Link, type Side } from "../link/link.js";
import type { Outbox } from "../link/outbox.js";
import { type FieldType, type Packet, PacketCodec, type PacketFields } from "../link/packet.js";
import { type Direction, defineStream, type Stream } from "../link/stream.js";
import { type WaitOptions, waitOptions } from "../link/wait.js";

export interface Declaration {
  readonly name: string;
  readonly type: FieldType;
  readonly length?: number;
  readonly direction: Direction | "both";
  readonly initial?: unknown;
}

type Values = Record<string, unknown>;
/** An end keeps its values as a packet of all the parameters, so they are checked and rounded as on the wire. */
type Store = Packet<PacketFields>;

const streamBackSchema = z.object({ ...waitOptions, reset: z.boolean().default(false) });

function codecOf(name: string, parameters: readonly Declaration[]): PacketCodec {
  return new PacketCodec(name, Object.fromEntries(parameters.map((one) => [one.name, [one.type, one.length ?? 1]])));
}

/** What both ends of a table share: a stream each way, for the parameters that go that way. */
export class TableStreams {
  readonly name: string;
  readonly streams: Partial<Record<Direction, Stream>> = {};
  readonly #parameters: ReadonlyMap<string, Declaration>;
  readonly #codec: PacketCodec;
  readonly #words: Int32Array;
  readonly initial: Store;

  constructor(name: string, parameters: readonly Declaration[], capacity: number) {
    this.name = name;
    this.#parameters = new Map(parameters.map((parameter) => [parameter.name, parameter]));
    this.#codec = codecOf(name, parameters);
    this.#words = new Int32Array(this.#codec.words);
    for (const direction of ["to-server", "to-controller"] as const) {
      const sent = parameters.filter(
        (parameter) => parameter.direction === "both" || parameter.direction === direction,
      );
      if (sent.length === 0) continue;
      this.streams[direction] = defineStream({ name, packet: codecOf(name, sent), direction, capacity });
    }
    const given = parameters.filter(({ initial }) => initial !== undefined);
    this.initial = this.updated(this.#codec.create(), Object.fromEntries(given.map((one) => [one.name, one.initial])));
  }

  initialValues(): Values {
    return this.valuesOf(this.initial);
  }

  /** A new store. Only the parameters in `allowed` may change. */
  updated(store: Store, changes: unknown, allowed: PacketFields = this.#codec.fields): Store {
    if (typeof changes !== "object" || changes === null || Array.isArray(changes)) {
      const message = `"${this.name}" takes an object of values by name, but got ${showValue(changes)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const merged: Values = { ...store };
    for (const [name, value] of Object.entries(changes)) {
      if (!Object.hasOwn(allowed, name)) throw this.#unknown(name, Object.keys(allowed));
      merged[name] = this.#parameters.get(name)?.length === undefined ? [value] : value;
    }
    this.#codec.encode(merged as Store, this.#words);
    return this.#codec.decode(this.#words, this.#codec.create());
  }

  valuesOf(store: Store): Values {
    const values: Values = {};
    for (const [name, numbers] of Object.entries(store)) {
      const { type, length } = this.#parameters.get(name) ?? {};
      const list = type === "bool" ? Array.from(numbers, Boolean) : [...numbers];
      values[name] = length === undefined ? list[0] : list;
    }
    return values;
  }

  #unknown(name: string, known: readonly string[]): KetworkError {
    const problem = this.#parameters.has(name) ? `does not send "${name}" that way` : `has no parameter "${name}"`;
    const message = `"${this.name}" ${problem}.${didYouMean(name, known)} It takes: ${known.join(", ")}.`;
    return new KetworkError("INVALID_ARGUMENT", message);
  }
}

/** A table's streams at one end of a link. */
class Boxes {
  readonly #name: string;
  readonly #inbox?: Inbox;
  readonly #outbox?: Outbox;

  constructor({ name, streams }: TableStreams, link: Link, side: Side) {
    if (!(link instanceof Link) || link.side !== side) {
      const given = link instanceof Link ? `the ${link.side}'s` : showValue(link);
      throw new KetworkError("INVALID_ARGUMENT", `"${name}" needs the ${side}'s end of a link, but got ${given}.`);
    }
    const [incoming, outgoing] = [streams[`to-${side}`], streams[side === "server" ? "to-controller" : "to-server"]];
    this.#name = name;
    this.#inbox = incoming && link.incoming(incoming);
    this.#outbox = outgoing && link.outgoing(outgoing);
  }

  inbox(method: string): Inbox {
    return this.#inbox ?? this.#refuse(method);
  }

  outbox(method: string): Outbox {
    return this.#outbox ?? this.#refuse(method);
  }

  #refuse(method: string): never {
    const message = `"${this.#name}" has nothing to ${method}: it goes only the other way. Use the direction "both".`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
}

/** A parameter table on the server's end of a link. */
export class ServerTable<Pushed, Fetched = Pushed> {
  readonly #table: TableStreams;
  readonly #boxes: Boxes;
  #pushed: Store;

  /** @internal */
  constructor(table: TableStreams, link: Link) {
    this.#table = table;
    this.#boxes = new Boxes(table, link, "server");
    this.#pushed = table.initial;
  }

  /** Sends values for the controller to load. One that is left out keeps what was last pushed, or its initial value. */
  async push(values: Partial<Pushed>, options?: WaitOptions): Promise<void> {
    const outbox = this.#boxes.outbox("push");
    this.#pushed = this.#table.updated(this.#pushed, values, outbox.stream.packet.fields);
    await outbox.send(this.#pushed, options);
  }

  /** The next values that the controller streams back. */
  async fetch(options?: WaitOptions): Promise<Fetched> {
    return this.#table.valuesOf(await this.#boxes.inbox("fetch").receive(options)) as Fetched;
  }
}

/** A parameter table on the controller's end of a link. */
export class ControllerTable<All> {
  readonly #table: TableStreams;
  readonly #boxes: Boxes;
  #store: Store;

  /** @internal */
  constructor(table: TableStreams, link: Link) {
    this.#table = table;
    this.#boxes = new Boxes(table, link, "controller");
    this.#store = table.initial;
  }

  /** A copy, ready to be a kernel's argument or the `inputs` of `parseQasm`. */
  get values(): All {
    return this.#table.valuesOf(this.#store) as All;
  }

  assign(values: Partial<All>): void {
    this.#store = this.#table.updated(this.#store, values);
  }

  /** Waits for the server's next push, takes its values, and returns all the table's. */
  async load(options?: WaitOptions): Promise<All> {
    const pushed = await this.#boxes.inbox("load").receive(options);
    this.#store = { ...this.#store, ...pushed };
    return this.values;
  }

  /** Sends the values that go to the server. With `reset` those go back to their initial ones, unless it fails. */
  async streamBack(options?: WaitOptions & { readonly reset?: boolean }): Promise<void> {
    const { reset, ...wait } = checkOptions(streamBackSchema, options, "streamBack");
    const outbox = this.#boxes.outbox("stream back");
    const before = this.#store;
    // The reset comes at once, so that it cannot undo an assignment made while the send waits.
    const names = reset ? Object.keys(outbox.stream.packet.fields) : [];
    const after = { ...before, ...Object.fromEntries(names.map((name) => [name, this.#table.initial[name]])) };
    this.#store = after;
    try {
      await outbox.send(before, wait);
    } catch (error) {
      if (this.#store === after) this.#store = before;
      throw error;
    }
  }
}
