import type { KetworkError } from "../../core/extension/index.js";
import type {
  BufferLayout,
  Connection,
  ConnectionEvents,
  PacketReceiver,
  PacketSender,
} from "../../core/realtime/index.js";
import { type FrameSocket, peerLost } from "./frame-socket.js";
import { frameKinds, protocolError } from "./frames.js";
import { type Peer, RingReceiver, RingSender } from "./ring.js";
import { Segment, STATE } from "./segment.js";
import { exchangeText, meetWhenReady } from "./sockets.js";

/** The bits of an end's state. An end sets one before it sleeps, and then looks once more; its peer clears them. */
const AWAITS_PULSE = 1;
const AWAITS_WAKE = 2;
const HAS_CLOSED = 4;

const PROBE_MS = 50;
/** Reading the clock costs more than a poll. */
const POLLS_PER_CLOCK = 256;

/** How one end of an open link waits for the other, wakes it, and notices that it is gone. */
class Signals implements Peer {
  readonly #own: Segment;
  readonly #other: Segment;
  readonly #otherMemory: Int32Array;
  readonly #frames: FrameSocket;
  readonly #events: ConnectionEvents;
  readonly #spinMs: number;
  #hasEnded = false;
  #lastProbe = Date.now();
  #spinUntil = 0;
  #isPolling = false;

  constructor(own: Segment, other: Segment, frames: FrameSocket, events: ConnectionEvents, spinMs: number) {
    this.#own = own;
    this.#other = other;
    this.#otherMemory = other.memory;
    this.#frames = frames;
    this.#events = events;
    this.#spinMs = spinMs;
  }

  hasLeft(): boolean {
    if ((this.#otherMemory[STATE] & HAS_CLOSED) !== 0) this.end();
    return this.#hasEnded;
  }

  nudge(): void {
    if ((Atomics.load(this.#otherMemory, STATE) & (AWAITS_PULSE | AWAITS_WAKE)) === 0) return;
    const state = Atomics.and(this.#otherMemory, STATE, HAS_CLOSED);
    if ((state & AWAITS_WAKE) !== 0) this.#other.wake();
    if ((state & AWAITS_PULSE) !== 0) this.#frames.send(frameKinds.pulse);
  }

  checkPulse(): void {
    const now = Date.now();
    if (Math.abs(now - this.#lastProbe) < PROBE_MS || this.#hasEnded) return;
    this.#lastProbe = now;
    if (!this.#other.isOwnerAlive()) this.end(peerLost("its thread or process has ended"));
  }

  /** A peer that marked its segment as closed did so in good order, whatever became of its socket. */
  end(failure?: KetworkError): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#events.ended((Atomics.load(this.#otherMemory, STATE) & HAS_CLOSED) === 0 ? failure : undefined);
  }

  /** Polls once in each turn of the event loop for a while, and then asks for a pulse on the socket. */
  watch(): void {
    this.#spinUntil = performance.now() + this.#spinMs;
    if (this.#isPolling) return;
    this.#isPolling = true;
    setImmediate(this.#poll);
  }

  /** For when the socket stirs. */
  look(): void {
    if (this.#hasEnded || !this.#events.changed() || this.#isPolling) return;
    Atomics.or(this.#own.memory, STATE, AWAITS_PULSE);
    this.#events.changed();
  }

  block(isReady: () => boolean, timeoutMs: number): void {
    let start: number | undefined;
    for (;;) {
      for (let poll = 0; poll < POLLS_PER_CLOCK; poll++) if (isReady()) return;
      const now = performance.now();
      start ??= now;
      this.checkPulse();
      if (this.hasLeft() || now - start >= timeoutMs) return;
      if (now - start >= this.#spinMs) this.#sleep(isReady, Math.min(timeoutMs - (now - start), PROBE_MS));
    }
  }

  close(): void {
    Atomics.or(this.#own.memory, STATE, HAS_CLOSED);
    this.nudge();
    this.#hasEnded = true;
  }

  readonly #poll = (): void => {
    const isAwaited = !this.#hasEnded && this.#events.changed();
    this.#isPolling = isAwaited && performance.now() < this.#spinUntil;
    if (this.#isPolling) setImmediate(this.#poll);
    else if (isAwaited) this.look();
  };

  #sleep(isReady: () => boolean, milliseconds: number): void {
    const state = Atomics.or(this.#own.memory, STATE, AWAITS_WAKE) | AWAITS_WAKE;
    if (!isReady() && !this.hasLeft()) this.#own.sleep(state, milliseconds);
    Atomics.and(this.#own.memory, STATE, ~AWAITS_WAKE);
  }
}

/** Packets go through rings. The socket only sets them up, wakes a sleeping event loop, and tells it of a death. */
export class SharedConnection implements Connection {
  readonly #frames: FrameSocket;
  readonly #spinMs: number;
  readonly #segments: Segment[] = [];
  #signals?: Signals;
  #isClosed = false;

  constructor(frames: FrameSocket, spinMs: number) {
    this.#frames = frames;
    this.#spinMs = spinMs;
  }

  exchange(text: string): Promise<string> {
    return exchangeText(this.#frames, text);
  }

  async open(buffers: readonly BufferLayout[], events: ConnectionEvents): Promise<(PacketSender | PacketReceiver)[]> {
    const outgoing = buffers.filter(({ isOutgoing }) => isOutgoing);
    const incoming = buffers.filter(({ isOutgoing }) => !isOutgoing);
    const own = Segment.create(outgoing);
    this.#segments.push(own);
    try {
      this.#frames.send(frameKinds.segment, Buffer.from(own.path));
      const other = this.#attach((await this.#frames.expect(frameKinds.segment)).toString(), incoming);
      const signals = this.#startSignals(own, other, events);
      await meetWhenReady(this.#frames);
      return buffers.map((layout) =>
        layout.isOutgoing
          ? new RingSender(own.rings[outgoing.indexOf(layout)], layout, signals)
          : new RingReceiver(other.rings[incoming.indexOf(layout)], layout, signals),
      );
    } finally {
      own.removeName();
    }
  }

  watch(): void {
    this.#signals?.watch();
  }

  block(isReady: () => boolean, timeoutMs: number): void {
    this.#signals?.block(isReady, timeoutMs);
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#signals?.close();
    this.#frames.close();
    for (const segment of this.#segments) segment.close();
  }

  #attach(path: string, layouts: readonly BufferLayout[]): Segment {
    if (this.#isClosed) throw peerLost("this end gave up");
    const segment = Segment.attach(path, layouts);
    this.#segments.push(segment);
    segment.removeName();
    return segment;
  }

  #startSignals(own: Segment, other: Segment, events: ConnectionEvents): Signals {
    const signals = new Signals(own, other, this.#frames, events, this.#spinMs);
    const refuse = (): never => {
      throw protocolError("a packet on the socket of a shared-memory link");
    };
    this.#signals = signals;
    this.#frames.start(
      refuse,
      () => signals.look(),
      (failure) => signals.end(failure),
    );
    return signals;
  }
}
