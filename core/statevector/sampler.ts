import { z } from "zod";
import { checkOptions } from "../extension/index.js";
import { type RandomOptions, randomOptions, randomsFor } from "./arguments.js";
import type { Store } from "./store.js";

export interface SamplerOptions extends RandomOptions {
  /** By default one for each of `randoms`, or else 1000. */
  readonly shots?: number;
  /** With "drawn", the default, outcome `n` belongs to random number `n`. */
  readonly order?: "drawn" | "ascending";
}

/** Drawing takes about 64 bytes a shot. */
const MAX_SHOTS = 2 ** 25;

const schema = z.object({
  ...randomOptions,
  shots: z.int().min(1).max(MAX_SHOTS).optional(),
  order: z.enum(["drawn", "ascending"]).default("drawn"),
});

/** Draws outcomes from a state vector and leaves it as it is. It sums the state once, and again only after a change. */
export class Sampler {
  readonly #store: Store;
  #prepared?: { readonly version: number; readonly cumulative: Float64Array };

  /** @internal */
  constructor(store: Store) {
    this.#store = store;
    this.#cumulative();
  }

  get squaredNorm(): number {
    const cumulative = this.#cumulative();
    return cumulative[cumulative.length - 1];
  }

  /** One outcome for each shot, `qubits[0]` its least significant bit. */
  sample(qubits: readonly number[], options?: SamplerOptions): Float64Array {
    const checked = checkOptions(schema, options, "sample");
    const bits = this.#store.bitsOf("sample", qubits);
    const randoms = randomsFor("sample", checked, checked.shots ?? checked.randoms?.length ?? 1000);
    const outcomes = this.#store.forReading().sample(this.#cumulative(), bits, randoms);
    return checked.order === "ascending" ? outcomes.sort() : outcomes;
  }

  #cumulative(): Float64Array {
    const batch = this.#store.forReading();
    const { version } = this.#store;
    if (this.#prepared?.version !== version) this.#prepared = { version, cumulative: batch.prepareSampling() };
    return this.#prepared.cumulative;
  }
}
