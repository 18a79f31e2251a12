import { KetworkError } from "../../extension/index.js";
import { type Decoder, type RoundStream, StreamingDecoder } from "../../qec/index.js";
import type { Message } from "./protocol.js";

/** One shot on its way through a decoder. Its events may be cut anywhere, whatever the decoder's rounds. */
export class Shot {
  readonly #decoder: Decoder;
  readonly #events: Uint8Array;
  readonly #rounds?: { readonly stream: RoundStream; readonly sizes: readonly number[] };
  #received = 0;
  #roundsPushed = 0;
  #eventsPushed = 0;

  constructor(decoder: Decoder) {
    this.#decoder = decoder;
    this.#events = new Uint8Array(decoder.syndromeSize);
    if (decoder instanceof StreamingDecoder) this.#rounds = { stream: decoder.openStream(), sizes: decoder.roundSizes };
  }

  /** Gives the observables that flip, as far as the decoder has committed. One that does not stream waits for all. */
  async add(events: Uint8Array): Promise<Message> {
    const missing = this.#events.length - this.#received;
    if (events.length > missing) {
      throw new KetworkError("PROTOCOL_ERROR", `${events.length} events came, and the shot lacked only ${missing}.`);
    }
    this.#events.set(events, this.#received);
    this.#received += events.length;
    const done = events.length === missing;
    if (this.#rounds) {
      const { stream, sizes } = this.#rounds;
      this.#pushWholeRounds(stream, sizes);
      return { bits: stream.observables, done, converged: stream.converged };
    }
    const { observables } = this.#decoder;
    if (!done) return { bits: new Uint8Array(observables.rows), done, converged: true };
    const { result, converged } = await this.#decoder.decodeAsync(this.#events);
    return { bits: observables.multiply(result), done, converged };
  }

  #pushWholeRounds(stream: RoundStream, sizes: readonly number[]): void {
    while (this.#roundsPushed < sizes.length && this.#eventsPushed + sizes[this.#roundsPushed] <= this.#received) {
      const start = this.#eventsPushed;
      this.#eventsPushed += sizes[this.#roundsPushed++];
      stream.push(this.#events.subarray(start, this.#eventsPushed));
    }
  }
}
