import { KetworkError } from "../../../core/extension/index.js";
import { type Decoder, PackedShots, type RoundStream, type StreamingDecoder } from "../../../core/qec/index.js";
import type { Span } from "./windows.js";

/** A window with the decoder for its problem. */
export interface Stage extends Span {
  readonly committed: readonly number[];
  readonly decoder: Decoder;
}

export class WindowStream implements RoundStream {
  readonly observables: Uint8Array;
  converged = true;
  readonly #owner: StreamingDecoder;
  readonly #stages: readonly Stage[];
  /** The detection events that no committed column explains yet, from the current window's start. */
  readonly #unexplained: Uint8Array;
  #stage = 0;
  #rounds = 0;
  #received = 0;

  /** No stage sees, or flips, a detector `reach` or more past its start. */
  constructor(owner: StreamingDecoder, stages: readonly Stage[], reach: number) {
    this.observables = new Uint8Array(owner.observables.rows);
    this.#owner = owner;
    this.#stages = stages;
    this.#unexplained = new Uint8Array(reach);
  }

  get done(): boolean {
    return this.#rounds === this.#owner.roundSizes.length;
  }

  push(round: ArrayLike<number>): number[] {
    if (this.done) {
      throw new KetworkError("INVALID_ARGUMENT", `All ${this.#rounds} rounds have come. Open a stream for each shot.`);
    }
    const bits = PackedShots.from([round], this.#owner.roundSizes[this.#rounds]).row(0);
    const stage = this.#stages[this.#stage];
    const offset = this.#received - stage.start;
    for (let index = 0; index < bits.length; index++) this.#unexplained[offset + index] ^= bits[index];
    this.#received += bits.length;
    this.#rounds++;
    return this.#received === stage.end ? this.#settle(stage) : [];
  }

  #settle({ start, settled, end, committed, decoder }: Stage): number[] {
    const unexplained = this.#unexplained;
    const { result } = decoder.decode(unexplained.slice(0, end - start));
    const columns = committed.filter((_, place) => result[place] >= 0.5);
    for (const column of columns) {
      for (const row of this.#owner.checks.column(column)) unexplained[row - start] ^= 1;
      for (const observable of this.#owner.observables.column(column)) this.observables[observable] ^= 1;
    }
    if (unexplained.subarray(0, settled - start).includes(1)) this.converged = false;
    unexplained.copyWithin(0, settled - start).fill(0, unexplained.length - (settled - start));
    this.#stage++;
    return columns;
  }
}
