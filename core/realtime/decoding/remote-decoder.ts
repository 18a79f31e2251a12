import { KetworkError } from "../../extension/index.js";
import { isList } from "../../math/lists.js";
import { PackedShots, packBits } from "../../qec/index.js";
import { type ConnectOptions, connect } from "../link/connect.js";
import type { Link } from "../link/link.js";
import type { TransportChoice } from "../link/transport.js";
import { checkWait, type WaitOptions, within } from "../link/wait.js";
import { type BitsInbox, type BitsOutbox, decodingStreams, MessageReader, sendMessage } from "./protocol.js";

export interface Correction {
  /** The observables that have flipped in this shot, as far as the decoder has committed; a byte for each. */
  readonly observables: Uint8Array;
  /** Whether the shot's last event has come, so that the answer is final. The next round begins a new shot. */
  readonly done: boolean;
  /** Whether what is committed explains the events that it covers. */
  readonly converged: boolean;
}

const MAX_OBSERVABLES = 2 ** 24;
const HANDSHAKE_TIMEOUT_MS = 5000;

/** A controller's end of a link to a decoding server. */
export class RemoteDecoder implements Disposable {
  /** In a whole shot. */
  readonly numDetectors: number;
  readonly numObservables: number;
  readonly #link: Link;
  readonly #events: BitsOutbox;
  readonly #corrections: MessageReader;
  #eventsSent = 0;
  /** Replies are read one after another, in the order of the rounds. */
  #lastReply: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(link: Link, events: BitsOutbox, corrections: BitsInbox, numDetectors: number, numObservables: number) {
    this.numDetectors = numDetectors;
    this.numObservables = numObservables;
    this.#link = link;
    this.#events = events;
    this.#corrections = new MessageReader(corrections, numObservables);
  }

  /**
   * Sends the next round's detection events at once, and resolves with the server's answer to it. Calls may overlap.
   * A timeout or an abort gives up only on this answer: the round still counts.
   */
  async push(events: ArrayLike<number>, options?: WaitOptions): Promise<Correction> {
    const checked = checkWait(options, "push");
    const bits = this.#checkRound(events);
    this.#eventsSent = (this.#eventsSent + bits.length) % this.numDetectors;
    const sent = sendMessage(this.#events, { bits, done: false, converged: false });
    const reply = this.#lastReply.then(() => this.#corrections.next());
    this.#lastReply = reply;
    const late = () => new KetworkError("TIMEOUT", "The decoding server did not answer in time. Raise timeoutMs.");
    const [{ bits: observables, done, converged }] = await within(Promise.all([reply, sent]), checked, late);
    checked.onProgress?.(1);
    return { observables, done, converged };
  }

  close(): void {
    this.#link.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #checkRound(events: ArrayLike<number>): Uint8Array {
    const missing = this.numDetectors - this.#eventsSent;
    const length = isList(events) ? events.length : 0;
    if (length < 1 || length > missing) {
      const rule = `The shot lacks ${missing} of its ${this.numDetectors} detectors`;
      throw new KetworkError("INVALID_ARGUMENT", `${rule}, so a round must be an array of 1 to ${missing} events.`);
    }
    const round = new PackedShots(1, length);
    packBits(events, length, round.data, "round");
    return round.row(0);
  }
}

/** Connects to `serveDecoder`, or to `ketwork qec serve`. */
export async function connectToDecoder(transport: TransportChoice, options?: ConnectOptions): Promise<RemoteDecoder> {
  const link = await connect(transport, options);
  try {
    const wait = { signal: options?.signal, timeoutMs: options?.timeoutMs ?? HANDSHAKE_TIMEOUT_MS };
    const events = link.outgoing(decodingStreams.events);
    const corrections = link.incoming(decodingStreams.corrections);
    const sizes = link.incoming(decodingStreams.sizes);
    await link.sync(wait);
    const { detectors, observables } = await sizes.receive(wait);
    if (detectors[0] < 0 || observables[0] < 0 || observables[0] > MAX_OBSERVABLES) {
      const message = `The server claims a model of ${detectors[0]} detectors and ${observables[0]} observables.`;
      throw new KetworkError("PROTOCOL_ERROR", message);
    }
    return new RemoteDecoder(link, events, corrections, detectors[0], observables[0]);
  } catch (error) {
    link.close();
    throw error;
  }
}
