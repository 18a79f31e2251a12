import { definePlugin, LOGGER, z } from "ketwork/plugin";
import { Decoder, decoders } from "ketwork/qec";

class Constant extends Decoder {
  constructor(problem, { guess }, context) {
    super(problem);
    context.resolve(LOGGER).debug("made");
    this.guess = guess;
  }

  decode(syndrome) {
    return {
      converged: !this.hardSyndrome(syndrome).includes(1),
      result: new Uint8Array(this.blockSize).fill(this.guess),
    };
  }
}

export default definePlugin({
  name: "plugin-v1",
  apiVersion: 1,
  provides: [
    decoders.provide("constant", {
      summary: "Always gives the same answer.",
      aliases: ["stubborn"],
      devices: ["cpu"],
      available: () => true,
      options: z.object({ guess: z.int().default(0) }),
      create: (problem, options, context) => new Constant(problem, options, context),
    }),
  ],
  teardown() {},
});
