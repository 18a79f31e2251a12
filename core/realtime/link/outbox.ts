import { KetworkError } from "../../extension/index.js";
import type { PacketCodec, PacketFields, PacketInput } from "./packet.js";
import { type StreamEnd, streamEnds } from "./session.js";
import type { Stream } from "./stream.js";
import type { PacketSender } from "./transport.js";
import { type BlockOptions, checkTimeout, checkWait, type Outcome, Wait, type WaitOptions } from "./wait.js";

/** Sends that nobody awaits would otherwise fill the heap in place of the buffer. */
const MAX_QUEUED_SENDS = 65_536;

/** The sending end of a stream. Packets arrive in the order of the calls, each of which copies its packet at once. */
export class Outbox<Fields extends PacketFields = PacketFields> {
  readonly stream: Stream<Fields>;
  readonly #end: StreamEnd<PacketSender>;
  readonly #codec: PacketCodec<Fields>;
  readonly #words: Int32Array;
  /** The sends that wait for room, oldest first. */
  readonly #queue = new Map<Wait, Int32Array>();

  /** @internal */
  constructor(end: StreamEnd<PacketSender>) {
    this.stream = end.stream as Stream<Fields>;
    this.#end = end;
    this.#codec = end.stream.packet as PacketCodec<Fields>;
    this.#words = new Int32Array(this.#codec.words);
    streamEnds.set(this, end);
  }

  /** Sends at once, or returns false if the buffer is full. */
  trySend(packet: PacketInput<Fields>): boolean {
    const sender = this.#port();
    this.#codec.encode(packet, this.#words);
    const { session } = this.#end;
    if (this.#queue.size === 0 && !session.hasEnded && sender.trySend(this.#words)) return true;
    if (session.hasEnded) throw this.#notSent("ended");
    return false;
  }

  /** Waits while the buffer is full. At the timeout it rejects with `OVERRUN`, and the packet is not sent. */
  async send(packet: PacketInput<Fields>, options?: WaitOptions): Promise<void> {
    const checked = checkWait(options, "send");
    const { session } = this.#end;
    if (!this.trySend(packet)) {
      const outcome = await this.#enqueue(checked);
      session.noteTurn();
      if (outcome !== "ready") throw this.#notSent(outcome);
    } else if (session.isTurnDue) {
      await session.turn();
    }
    checked.onProgress?.(1);
  }

  /** As `send`, but holds the thread. */
  sendBlocking(packet: PacketInput<Fields>, options?: BlockOptions): void {
    const { session } = this.#end;
    session.requireBlocking("send");
    const timeoutMs = checkTimeout(options, "sendBlocking");
    if (this.trySend(packet)) return;
    const sender = this.#end.use();
    const outcome = session.block(() => !session.hasEnded && sender.trySend(this.#words), timeoutMs);
    if (outcome !== "ready") throw this.#notSent(outcome);
  }

  /** Sends that wait keep all else off the stream, but not each other. */
  #port(): PacketSender {
    return (this.#queue.size > 0 && this.#end.port) || this.#end.use();
  }

  #enqueue(options: WaitOptions): Promise<Outcome> {
    const end = this.#end;
    if (this.#queue.size === MAX_QUEUED_SENDS) {
      const message = `${MAX_QUEUED_SENDS} sends already wait on ${end.label}, so this one was not sent. Await them.`;
      throw new KetworkError("OVERRUN", message);
    }
    const wait = new Wait(options, () => {
      this.#queue.delete(wait);
      if (this.#queue.size > 0) return;
      end.busyWith = undefined;
      end.session.watchers.delete(this.#drain);
    });
    this.#queue.set(wait, this.#words.slice());
    end.busyWith = "A send that waits for room";
    end.session.watchers.add(this.#drain);
    end.session.connection.watch?.();
    return wait.promise;
  }

  readonly #drain = (): void => {
    const { session, port } = this.#end;
    for (const [wait, words] of this.#queue) {
      try {
        if (session.hasEnded) wait.settle("ended");
        else if (port?.trySend(words)) wait.settle("ready");
        else return;
      } catch (error) {
        wait.fail(error);
      }
    }
  };

  #notSent(outcome: Outcome): KetworkError {
    const { session, label } = this.#end;
    const what = `A packet was not sent on ${label}`;
    if (outcome === "ended") return session.endError(what);
    const cause = `its buffer of ${this.stream.capacity} stayed full`;
    return new KetworkError("OVERRUN", `${what}: ${cause}. Read it faster, or raise its capacity or timeoutMs.`);
  }
}
