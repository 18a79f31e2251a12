import { decoders } from "../registry/entries/qec.js";
import type { Invocation } from "./invocation.js";
import { takesOption } from "./plugin-options.js";

/** The decoder of `--decoder` and `--option`. `--seed` goes to one that draws random numbers. */
export function chooseDecoder(invocation: Invocation<{ readonly decoder: string }>): { readonly name: string } {
  const { decoder, seed } = invocation.flags;
  const takesSeed = seed !== undefined && takesOption(decoders.describe(decoder), "seed");
  return { ...(takesSeed && { seed }), ...invocation.choose(decoder) };
}
