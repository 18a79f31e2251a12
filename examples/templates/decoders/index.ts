import { definePlugin, z } from "ketwork/plugin";
import { Decoder, type DecoderResult, type DecodingProblem, decoders } from "ketwork/qec";

const options = z.object({
  maxWeight: z.int().min(1).default(10).describe("The most errors that a correction may have."),
});

declare module "ketwork/qec" {
  interface DecoderOptions {
    "my-plugin": z.input<typeof options>;
  }
}

/** `decode` is all that a decoder must write: the base class adds batches, promises and observables. */
class MyPlugin extends Decoder {
  readonly #maxWeight: number;

  constructor(problem: DecodingProblem, { maxWeight }: z.output<typeof options>) {
    super(problem);
    this.#maxWeight = maxWeight;
  }

  decode(syndrome: ArrayLike<number>): DecoderResult {
    const fired = this.hardSyndrome(syndrome);
    const result = new Uint8Array(this.blockSize);
    for (let weight = 0; weight < this.#maxWeight; weight++) {
      const column = this.#bestColumn(fired);
      if (column === undefined) break;
      result[column] ^= 1;
      for (const check of this.checks.column(column)) fired[check] ^= 1;
    }
    return { converged: !fired.includes(1), result };
  }

  /** The error that lowers the number of fired checks the most, if any lowers it. */
  #bestColumn(fired: Uint8Array): number | undefined {
    let best: number | undefined;
    let bestGain = 0;
    for (let column = 0; column < this.blockSize; column++) {
      const gain = this.checks.column(column).reduce((sum, check) => sum + (fired[check] ? 1 : -1), 0);
      if (gain > bestGain) [best, bestGain] = [column, gain];
    }
    return best;
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    decoders.provide("my-plugin", {
      summary: "Blames the error that silences the most checks, again and again.",
      options,
      create: (problem, settings) => new MyPlugin(problem, settings),
    }),
  ],
});
