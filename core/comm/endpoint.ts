import { range } from "../math/integers.js";
import { restAfter, sleep } from "./waiting.js";
import type { Message, Wire } from "./wire.js";

const NOTICE_TAG = 0;
/** In place of a channel's tag: the sender has left them all. */
const GOODBYE = 0;
const NOTICE_BYTES = 1024;
const TAG_BYTES = 4;
const MOST_REMEMBERED_DEPARTURES = 1024;
const MOST_SPARE_ARRAYS = 4;

/** What this rank knows of another, and still has to tell it. */
interface Peer {
  /** Why it left each channel, by tag. */
  readonly departures: Map<number, string>;
  inbox?: { readonly bytes: Uint8Array; readonly message: Message };
  readonly outbox: Uint8Array[];
  sending?: Message;
}

/** A notice is a channel's tag, and then in UTF-8 why the sender will do no more there. */
function encodeNotice(tag: number, reason: string): Uint8Array {
  const bytes = new Uint8Array(NOTICE_BYTES);
  new DataView(bytes.buffer).setUint32(0, tag, true);
  const { written } = new TextEncoder().encodeInto(reason, bytes.subarray(TAG_BYTES));
  return bytes.subarray(0, TAG_BYTES + written);
}

/**
 * This rank's end of a wire, which a communicator shares with all that are split from it. Beside the data go notices
 * that a rank has failed or finished, so that nobody waits for it in vain. They are read only during a long wait.
 */
export class Endpoint {
  readonly wire: Wire;
  #isClosed = false;
  readonly #peers = new Map<number, Peer>();
  readonly #withMail = new Set<number>();
  /** Messages of failed operations. The library may still touch their memory. */
  #abandoned: Message[] = [];
  readonly #spareArrays: Uint8Array[] = [];

  constructor(wire: Wire) {
    this.wire = wire;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Memory to stage a piece in. Fresh pages would cost more than the copy. */
  borrow(byteLength: number): Uint8Array {
    const spare = this.#spareArrays.pop();
    const fits = spare && spare.buffer.byteLength >= byteLength;
    return fits ? new Uint8Array(spare.buffer, 0, byteLength) : new Uint8Array(byteLength);
  }

  giveBack(array: Uint8Array | undefined): void {
    if (array && this.#spareArrays.length < MOST_SPARE_ARRAYS) this.#spareArrays.push(array);
  }

  abandon(messages: readonly Message[]): void {
    // A wire that needs no polling touches no memory unasked.
    if (this.wire.needsPolling) this.#abandoned.push(...messages);
  }

  /** Tells `ranks` that this one has left a channel. */
  announce(ranks: Iterable<number>, tag: number, reason: string): void {
    if (this.#isClosed || !this.wire.isOpen()) return;
    for (const rank of ranks) {
      if (rank === this.wire.rank) continue;
      this.#peer(rank).outbox.push(encodeNotice(tag, reason));
      this.#withMail.add(rank);
    }
    this.#sendMail();
  }

  /** Why `rank` has left any of these channels, if it has. */
  departureOf(rank: number, tags: readonly number[]): string | undefined {
    this.#sendMail();
    const { departures } = this.#readMail(rank);
    const left = [...tags, GOODBYE].find((tag) => departures.has(tag));
    return left === undefined ? undefined : departures.get(left);
  }

  /** Says goodbye, and shuts the wire once it is safe to. */
  close(): void {
    if (this.#isClosed) return;
    try {
      this.#sayGoodbye(
        `Rank ${this.wire.rank} has finished its program, while another rank still waits for it. ` +
          "Every rank must make the same calls, in the same order.",
      );
      if (this.wire.needsPolling && this.wire.isOpen()) this.#awaitGoodbyes();
    } finally {
      this.#isClosed = true;
    }
    this.wire.close();
    this.#abandoned = [];
  }

  abort(reason: string, exitCode: number): void {
    if (this.#isClosed) return;
    // Where the wire ends the others, a notice would only have them repeat the message.
    if (!this.wire.needsPolling) this.#sayGoodbye(reason);
    this.#isClosed = true;
    this.wire.abort(exitCode);
  }

  #others(): number[] {
    return range(this.wire.size).filter((rank) => rank !== this.wire.rank);
  }

  #sayGoodbye(reason: string): void {
    this.announce(this.#others(), GOODBYE, reason);
  }

  #awaitGoodbyes(): void {
    const start = performance.now();
    let busy = this.#others();
    while (busy.length > 0 || this.#withMail.size > 0) {
      sleep(restAfter(performance.now() - start, 0));
      this.#sendMail();
      busy = busy.filter((rank) => !this.#readMail(rank).departures.has(GOODBYE));
    }
  }

  #peer(rank: number): Peer {
    const peer = this.#peers.get(rank) ?? { departures: new Map(), outbox: [] };
    this.#peers.set(rank, peer);
    return peer;
  }

  /** A rank that cannot be reached needs no notice, and the failure that is being announced matters more. */
  #sendMail(): void {
    for (const rank of this.#withMail) {
      try {
        if (!this.#flush(rank)) continue;
      } catch {
        Object.assign(this.#peer(rank), { outbox: [], sending: undefined });
      }
      this.#withMail.delete(rank);
    }
  }

  /** Returns whether all notices to `rank` have gone. */
  #flush(rank: number): boolean {
    const peer = this.#peer(rank);
    while (!peer.sending || peer.sending.poll() !== undefined) {
      const notice = peer.outbox.shift();
      peer.sending = notice && this.wire.send(notice, rank, NOTICE_TAG);
      if (!notice) return true;
    }
    return false;
  }

  #readMail(rank: number): Peer {
    const peer = this.#peer(rank);
    const { departures } = peer;
    while (!departures.has(GOODBYE)) {
      if (!peer.inbox) {
        const bytes = new Uint8Array(NOTICE_BYTES);
        peer.inbox = { bytes, message: this.wire.receive(bytes, rank, NOTICE_TAG) };
      }
      const { bytes, message } = peer.inbox;
      const length = message.poll();
      if (length === undefined) break;
      peer.inbox = undefined;
      const tag = new DataView(bytes.buffer).getUint32(0, true);
      departures.set(tag, new TextDecoder().decode(bytes.subarray(TAG_BYTES, length)));
      const [oldest] = departures.keys();
      if (departures.size > MOST_REMEMBERED_DEPARTURES) departures.delete(oldest);
    }
    return peer;
  }
}
