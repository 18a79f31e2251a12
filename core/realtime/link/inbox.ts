import { KetworkError, showValue, throwIfAborted } from "../../extension/index.js";
import { isIndex, isWholeNumber } from "../../math/integers.js";
import type { Packet, PacketCodec, PacketFields } from "./packet.js";
import { type StreamEnd, streamEnds } from "./session.js";
import type { Stream } from "./stream.js";
import type { PacketReceiver } from "./transport.js";
import { type BlockOptions, checkTimeout, checkWait, type Outcome, type WaitOptions } from "./wait.js";

/**
 * The receiving end of a stream. A wait takes the next packets as a batch, which `get` reads. The batch keeps its room
 * in the buffer until the next wait, or `release`.
 */
export class Inbox<Fields extends PacketFields = PacketFields> implements AsyncIterable<Packet<Fields>> {
  readonly stream: Stream<Fields>;
  readonly #end: StreamEnd<PacketReceiver>;
  readonly #codec: PacketCodec<Fields>;
  readonly #words: Int32Array;
  #batch = 0;

  /** @internal */
  constructor(end: StreamEnd<PacketReceiver>) {
    this.stream = end.stream as Stream<Fields>;
    this.#end = end;
    this.#codec = end.stream.packet as PacketCodec<Fields>;
    this.#words = new Int32Array(this.#codec.words);
    streamEnds.set(this, end);
  }

  /** How many packets have come that no wait has taken. */
  get available(): number {
    return this.#countWaiting(this.#end.port ?? this.#end.use()) - this.#batch;
  }

  /** Releases the last batch, and takes the next `count` packets. After a timeout or an abort they all still wait. */
  async waitForPackets(count = 1, options?: WaitOptions): Promise<void> {
    const checked = checkWait(options, "waitForPackets");
    const outcome = this.#isReadyNow(count) ? "ready" : await this.#arrival(count, checked);
    this.#take(count, outcome);
    checked.onProgress?.(1);
  }

  /** As `waitForPackets`, but holds the thread: the quickest way, for a thread that has nothing else to do. */
  waitForPacketsBlocking(count = 1, options?: BlockOptions): void {
    const { session } = this.#end;
    session.requireBlocking("waitForPackets");
    const timeoutMs = checkTimeout(options, "waitForPacketsBlocking");
    const receiver = this.#begin(count);
    this.#take(count, receiver.has(count) ? "ready" : session.block(() => receiver.has(count), timeoutMs));
  }

  /** A copy of a packet of the batch. Given `into`, from the packet type's `create()`, it allocates nothing. */
  get(index = 0, into: Packet<Fields> = this.#codec.create()): Packet<Fields> {
    const receiver = this.#end.use();
    if (!isIndex(index, this.#batch)) {
      const cause = `The batch of ${this.#end.label} has ${this.#batch} packets, so none is ${showValue(index)}.`;
      throw new KetworkError("INVALID_ARGUMENT", `${cause} waitForPackets(count) takes a batch.`);
    }
    receiver.read(index, this.#words);
    return this.#codec.decode(this.#words, into);
  }

  /** Gives the batch's room back to the sender now. */
  release(): void {
    const receiver = this.#end.use();
    if (this.#batch > 0) receiver.release(this.#batch);
    this.#batch = 0;
  }

  /** The next packet. */
  async receive(options?: WaitOptions): Promise<Packet<Fields>> {
    const checked = checkWait(options, "receive");
    const outcome = this.#isReadyNow(1) ? "ready" : await this.#arrival(1, checked);
    if (outcome === "ready") checked.onProgress?.(1);
    return this.#takeOne(outcome);
  }

  /** Every packet, until either end closes the link. If the peer is lost it throws, after the last one that came. */
  [Symbol.asyncIterator](): AsyncIterator<Packet<Fields>, undefined> {
    const { session } = this.#end;
    const next = async (): Promise<IteratorResult<Packet<Fields>, undefined>> => {
      if (session.isClosed) return { done: true, value: undefined };
      const outcome = this.#isReadyNow(1) ? "ready" : await this.#arrival(1, {});
      if (session.isClosed || (outcome === "ended" && !session.failure)) return { done: true, value: undefined };
      return { done: false, value: this.#takeOne(outcome) };
    };
    return { next };
  }

  #begin(count: number): PacketReceiver {
    const { capacity } = this.stream;
    if (!isWholeNumber(count, 1, capacity)) {
      const rule = `A wait on ${this.#end.label} takes from 1 packet to its capacity, ${capacity}`;
      throw new KetworkError("INVALID_ARGUMENT", `${rule}, but got ${showValue(count)}.`);
    }
    this.release();
    return this.#end.use();
  }

  #isReadyNow(count: number): boolean {
    return this.#begin(count).has(count) && !this.#end.session.isTurnDue;
  }

  async #arrival(count: number, options: WaitOptions): Promise<Outcome> {
    const end = this.#end;
    const receiver = end.use();
    const { onProgress } = options;
    let reported = 0;
    const isReady = (): boolean => {
      if (receiver.has(count)) return true;
      const waiting = onProgress ? this.#countWaiting(receiver) : 0;
      if (waiting > reported && waiting < count) onProgress?.(waiting / count);
      reported = waiting;
      return false;
    };
    end.busyWith = "Another wait";
    try {
      if (receiver.has(count)) await end.session.turn();
      throwIfAborted(options.signal);
      return await end.session.until(isReady, options);
    } finally {
      end.busyWith = undefined;
      end.session.noteTurn();
    }
  }

  #take(count: number, outcome: Outcome): void {
    if (outcome === "ready") {
      this.#batch = count;
      return;
    }
    const { session, label } = this.#end;
    if (session.isClosed) throw session.endError(`Cannot wait on ${label}`);
    const what = `${this.available} of ${count} packets came on ${label}`;
    if (outcome === "ended") throw session.endError(what);
    throw new KetworkError("TIMEOUT", `${what} in time. Nothing is lost: wait again, or raise timeoutMs.`);
  }

  #takeOne(outcome: Outcome): Packet<Fields> {
    this.#take(1, outcome);
    const packet = this.get();
    this.release();
    return packet;
  }

  #countWaiting(receiver: PacketReceiver): number {
    let [least, most] = [0, this.stream.capacity];
    while (least < most) {
      const middle = (least + most + 1) >> 1;
      if (receiver.has(middle)) least = middle;
      else most = middle - 1;
    }
    return least;
  }
}
