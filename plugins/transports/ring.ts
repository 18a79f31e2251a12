import type { BufferLayout, PacketReceiver, PacketSender } from "../../core/realtime/index.js";

/**
 * A ring has one sender and one receiver, and no lock. Its words are:
 *
 *     0 stream id   1 capacity   2 slots   3 words in a slot   4 words in a packet   5 packets sent
 *     32 packets released        64... the slots
 *
 * Packet n, counted from 0, lies in slot n mod slots, behind a stamp that the sender sets last, to n + 1. So the
 * receiver polls the very cache line that brings the data. Counts wrap at 2^32, which the number of slots divides.
 * native/include/ketwork_ring.cuh is the same ring for CUDA.
 */
const SENT = 5;
const RELEASED = 32;
const FIRST_SLOT = 64;
const LINE_WORDS = 16;

/** What a ring needs of the other end. */
export interface Peer {
  /** Whether it has closed the link. */
  hasLeft(): boolean;
  /** Wakes it if it sleeps. */
  nudge(): void;
  /** Now and then, looks whether it still lives. */
  checkPulse(): void;
}

/** The first five words of a ring. */
export function shapeOf({ id, capacity, words }: BufferLayout): number[] {
  return [id, capacity, 2 ** Math.ceil(Math.log2(capacity)), Math.ceil((words + 1) / LINE_WORDS) * LINE_WORDS, words];
}

export function ringWords(layout: BufferLayout): number {
  const [, , slots, slotWords] = shapeOf(layout);
  return FIRST_SLOT + slots * slotWords;
}

abstract class RingEnd {
  readonly memory: Int32Array;
  readonly peer: Peer;
  protected readonly capacity: number;
  protected readonly words: number;
  readonly #lastSlot: number;
  readonly #slotWords: number;

  /** The shape is never read back from the memory, where the peer could change it. */
  constructor(memory: Int32Array, layout: BufferLayout, peer: Peer) {
    const [, , slots, slotWords] = shapeOf(layout);
    this.memory = memory;
    this.peer = peer;
    this.capacity = layout.capacity;
    this.words = layout.words;
    this.#lastSlot = slots - 1;
    this.#slotWords = slotWords;
  }

  /** Goes on from the counts in the memory, which a kernel may have moved. */
  abstract resume(): void;

  protected slotOf(packet: number): number {
    return FIRST_SLOT + (packet & this.#lastSlot) * this.#slotWords;
  }
}

export class RingSender extends RingEnd implements PacketSender {
  #sent = 0;
  /** As last seen. Reading the receiver's count costs a cache miss, so that waits until the ring seems full. */
  #released = 0;

  trySend(words: Int32Array): boolean {
    const { memory, peer } = this;
    if (peer.hasLeft()) return false;
    if (this.#seemsFull) this.#released = Atomics.load(memory, RELEASED);
    if (this.#seemsFull) {
      peer.checkPulse();
      return false;
    }
    const slot = this.slotOf(this.#sent);
    for (let word = 0; word < this.words; word++) memory[slot + 1 + word] = words[word];
    this.#sent = (this.#sent + 1) | 0;
    Atomics.store(memory, slot, this.#sent);
    memory[SENT] = this.#sent;
    peer.nudge();
    peer.checkPulse();
    return true;
  }

  resume(): void {
    this.#sent = Atomics.load(this.memory, SENT);
    this.#released = Atomics.load(this.memory, RELEASED);
  }

  get #seemsFull(): boolean {
    return (this.#sent - this.#released) >>> 0 >= this.capacity;
  }
}

export class RingReceiver extends RingEnd implements PacketReceiver {
  #released = 0;

  has(count: number): boolean {
    const stamp = (this.#released + count) | 0;
    return Atomics.load(this.memory, this.slotOf(stamp - 1)) === stamp;
  }

  read(index: number, words: Int32Array): void {
    const first = this.slotOf(this.#released + index) + 1;
    for (let word = 0; word < this.words; word++) words[word] = this.memory[first + word];
  }

  release(count: number): void {
    this.#released = (this.#released + count) | 0;
    Atomics.store(this.memory, RELEASED, this.#released);
    this.peer.nudge();
  }

  resume(): void {
    this.#released = Atomics.load(this.memory, RELEASED);
  }
}
