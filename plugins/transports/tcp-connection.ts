import type {
  BufferLayout,
  Connection,
  ConnectionEvents,
  PacketReceiver,
  PacketSender,
} from "../../core/realtime/index.js";
import { type FrameSocket, peerLost } from "./frame-socket.js";
import { frameKinds, protocolError } from "./frames.js";
import { exchangeText, meetWhenReady } from "./sockets.js";

const PULSE_MS = 100;
/** Packets that come closer together than this share a write. Any other goes out at once. */
const BURST_GAP_MS = 0.003;
/** Credit alone would let a peer that never reads fill this end's memory. */
const MAX_BACKLOG_BYTES = 2 ** 20;

/** Writes a connection's packets, and the credits that it owes, which ride with packets where they can. */
class Traffic {
  readonly #frames: FrameSocket;
  readonly #owing = new Set<TcpReceiver>();
  readonly #credit = new Int32Array(1);
  #lastSent = 0;
  #isFlushQueued = false;

  constructor(frames: FrameSocket) {
    this.#frames = frames;
  }

  trySend(id: number, words: Int32Array): boolean {
    if (this.#isBackedUp) return false;
    this.#frames.add(frameKinds.packet, id, words);
    const now = performance.now();
    const isBurst = now - this.#lastSent < BURST_GAP_MS;
    if (isBurst) this.#flushSoon();
    else this.flush();
    this.#lastSent = isBurst ? now : performance.now();
    return true;
  }

  owe(receiver: TcpReceiver): void {
    this.#owing.add(receiver);
  }

  flush(): void {
    if (this.#owing.size > 0 && !this.#isBackedUp) {
      for (const receiver of this.#owing) {
        this.#credit[0] = receiver.takeCredit();
        this.#frames.add(frameKinds.credit, receiver.id, this.#credit);
      }
      this.#owing.clear();
    }
    this.#frames.flush();
  }

  get #isBackedUp(): boolean {
    return this.#frames.backlog > MAX_BACKLOG_BYTES;
  }

  #flushSoon(): void {
    if (this.#isFlushQueued) return;
    this.#isFlushQueued = true;
    process.nextTick(() => {
      this.#isFlushQueued = false;
      this.flush();
    });
  }
}

/** It starts with a credit for each place in the peer's buffer, and a packet costs one. */
class TcpSender implements PacketSender {
  readonly #layout: BufferLayout;
  readonly #traffic: Traffic;
  #credits: number;

  constructor(layout: BufferLayout, traffic: Traffic) {
    this.#layout = layout;
    this.#traffic = traffic;
    this.#credits = layout.capacity;
  }

  trySend(words: Int32Array): boolean {
    if (this.#credits === 0 || !this.#traffic.trySend(this.#layout.id, words)) return false;
    this.#credits--;
    return true;
  }

  accept(bytes: Buffer, start: number, end: number): void {
    this.#credits += end - start === 4 ? bytes.readUInt32LE(start) : Infinity;
    if (this.#credits > this.#layout.capacity) throw protocolError(`a wrong credit for stream ${this.#layout.id}`);
  }
}

class TcpReceiver implements PacketReceiver {
  readonly id: number;
  readonly #words: number;
  readonly #capacity: number;
  readonly #traffic: Traffic;
  readonly #slots: Int32Array;
  #oldest = 0;
  #waiting = 0;
  /** Released, and the sender has not been told. */
  #owed = 0;

  constructor({ id, words, capacity }: BufferLayout, traffic: Traffic) {
    this.id = id;
    this.#words = words;
    this.#capacity = capacity;
    this.#traffic = traffic;
    this.#slots = new Int32Array(words * capacity);
  }

  has(count: number): boolean {
    return this.#waiting >= count;
  }

  read(index: number, words: Int32Array): void {
    const offset = this.#offsetOf(index);
    for (let word = 0; word < this.#words; word++) words[word] = this.#slots[offset + word];
  }

  release(count: number): void {
    this.#oldest = (this.#oldest + count) % this.#capacity;
    this.#waiting -= count;
    if (this.#owed === 0) this.#traffic.owe(this);
    this.#owed += count;
    if (this.#isSenderStalled || 2 * this.#owed >= this.#capacity) this.#traffic.flush();
  }

  takeCredit(): number {
    const owed = this.#owed;
    this.#owed = 0;
    return owed;
  }

  accept(bytes: Buffer, start: number, end: number): void {
    if (end - start !== 4 * this.#words) throw protocolError(`a packet of the wrong size on stream ${this.id}`);
    if (this.#isSenderStalled) throw protocolError(`more packets than stream ${this.id} has room for`);
    const offset = this.#offsetOf(this.#waiting++);
    for (let word = 0; word < this.#words; word++) this.#slots[offset + word] = bytes.readInt32LE(start + 4 * word);
    if (this.#isSenderStalled && this.#owed > 0) this.#traffic.flush();
  }

  get #isSenderStalled(): boolean {
    return this.#waiting + this.#owed === this.#capacity;
  }

  #offsetOf(index: number): number {
    return ((this.#oldest + index) % this.#capacity) * this.#words;
  }
}

export class TcpConnection implements Connection {
  readonly #frames: FrameSocket;
  readonly #traffic: Traffic;
  readonly #silenceMs: number;
  readonly #pulse: NodeJS.Timeout;
  #silentPulses = 0;

  constructor(frames: FrameSocket, silenceMs: number) {
    this.#frames = frames;
    this.#traffic = new Traffic(frames);
    this.#silenceMs = silenceMs;
    this.#pulse = setInterval(() => this.#beat(), PULSE_MS).unref();
  }

  exchange(text: string): Promise<string> {
    return exchangeText(this.#frames, text);
  }

  async open(buffers: readonly BufferLayout[], events: ConnectionEvents): Promise<(PacketSender | PacketReceiver)[]> {
    const ports = buffers.map((layout) => new (layout.isOutgoing ? TcpSender : TcpReceiver)(layout, this.#traffic));
    const portOf = new Map(buffers.map(({ id }, index) => [id, ports[index]]));
    this.#frames.start(
      (kind, id, bytes, start, end) => {
        const port = portOf.get(id);
        const isExpected = port instanceof (kind === frameKinds.packet ? TcpReceiver : TcpSender);
        if (!port || !isExpected) throw protocolError(`a frame that does not belong on stream ${id}`);
        port.accept(bytes, start, end);
      },
      () => events.changed(),
      (failure) => events.ended(failure),
    );
    await meetWhenReady(this.#frames);
    return ports;
  }

  close(): void {
    clearInterval(this.#pulse);
    this.#frames.close();
  }

  /** Silence is counted in pulses, not by the clock, so a pause of this end's own is never blamed on the peer. */
  #beat(): void {
    const frames = this.#frames;
    this.#silentPulses = frames.hasHeard ? 0 : this.#silentPulses + 1;
    frames.hasHeard = false;
    if (this.#silentPulses * PULSE_MS >= this.#silenceMs) {
      frames.fail(peerLost(`it was silent for ${this.#silenceMs} ms; if it was only busy, raise silenceMs`));
    }
    if (frames.hasEnded) return void clearInterval(this.#pulse);
    this.#traffic.flush();
    if (frames.backlog === 0) frames.send(frameKinds.pulse);
  }
}
