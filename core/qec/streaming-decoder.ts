import { Decoder } from "./decoder.js";

/** One shot, fed a round at a time. Its memory does not grow with the number of rounds. */
export interface RoundStream {
  /** Takes the next round's detection events, hard or soft, and returns the columns that it now commits to. */
  push(round: ArrayLike<number>): number[];
  /** The observables that the columns committed so far flip, a byte for each. */
  readonly observables: Uint8Array;
  /** Whether those columns explain every round that has left the window. */
  readonly converged: boolean;
  /** Whether the last round has come, and all is committed. */
  readonly done: boolean;
}

/** A decoder that can answer while the experiment still runs. */
export abstract class StreamingDecoder extends Decoder {
  /** How many detectors each round has. */
  abstract readonly roundSizes: readonly number[];

  abstract openStream(): RoundStream;
}
