import { EventEmitter, once } from "node:events";
import { KetworkError } from "ketwork";
import type { BufferLayout, Connection, ConnectionEvents, PacketReceiver, PacketSender } from "ketwork/realtime";

/** What one end has done so far, as the other sees it. */
interface Progress {
  text?: string;
  events?: ConnectionEvents;
  isClosed?: boolean;
}

/** What the two ends share. Put your card's buffers in its place. */
class Wire extends EventEmitter {
  readonly #queues = new Map<number, Int32Array[]>();

  queueOf(id: number): Int32Array[] {
    const queue = this.#queues.get(id) ?? [];
    this.#queues.set(id, queue);
    return queue;
  }
}

export class LocalConnection implements Connection {
  static pair(): [Connection, Connection] {
    const [wire, first, second] = [new Wire(), {}, {}];
    return [new LocalConnection(wire, first, second), new LocalConnection(wire, second, first)];
  }

  private constructor(
    private readonly wire: Wire,
    private readonly own: Progress,
    private readonly peer: Progress,
  ) {}

  exchange(text: string): Promise<string> {
    this.#announce({ text });
    return this.#awaitPeer(() => this.peer.text);
  }

  async open(buffers: readonly BufferLayout[], events: ConnectionEvents): Promise<(PacketSender | PacketReceiver)[]> {
    this.#announce({ events });
    const peerEvents = await this.#awaitPeer(() => this.peer.events);
    const tellPeer = () => queueMicrotask(() => peerEvents.changed());
    return buffers.map(({ id, isOutgoing, capacity }) =>
      isOutgoing ? sender(this.wire.queueOf(id), capacity, tellPeer) : receiver(this.wire.queueOf(id), tellPeer),
    );
  }

  close(): void {
    this.#announce({ isClosed: true });
    this.peer.events?.ended();
  }

  #announce(progress: Progress): void {
    Object.assign(this.own, progress);
    this.wire.emit("progress");
  }

  async #awaitPeer<Value>(look: () => Value | undefined): Promise<Value> {
    for (;;) {
      const value = look();
      if (value !== undefined) return value;
      if (this.own.isClosed || this.peer.isClosed) throw new KetworkError("DISCONNECTED", "The link was closed.");
      await once(this.wire, "progress");
    }
  }
}

function sender(queue: Int32Array[], capacity: number, tellPeer: () => void): PacketSender {
  return {
    trySend(words) {
      if (queue.length === capacity) return false;
      queue.push(words.slice());
      tellPeer();
      return true;
    },
  };
}

function receiver(queue: Int32Array[], tellPeer: () => void): PacketReceiver {
  return {
    has: (count) => queue.length >= count,
    read: (index, words) => words.set(queue[index]),
    release(count) {
      queue.splice(0, count);
      tellPeer();
    },
  };
}
