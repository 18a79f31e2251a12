import { z } from "zod";
import { checkOptions, wrongArgument } from "../extension/index.js";
import { type RandomOptions, randomOptions, randomsFor } from "./arguments.js";
import type { Store } from "./store.js";
import { indexedSubVectorOption, outcomesWithIndex, randomsWithin, type SubVector } from "./sub-vector.js";

export interface VectorSampleOptions extends RandomOptions {
  /** By default one for each of `randoms`, or else 1000. */
  readonly shots?: number;
  /** With "drawn", the default, outcome `n` belongs to random number `n`. */
  readonly order?: "drawn" | "ascending";
  /** Samples this vector as one part of a larger state. Give only the `randoms` that fall in it. */
  readonly subVector?: SubVector;
}

/** Drawing takes about 64 bytes a shot. */
const MAX_SHOTS = 2 ** 25;

const schema = z.object({
  ...randomOptions,
  shots: z.int().min(1).max(MAX_SHOTS).optional(),
  order: z.enum(["drawn", "ascending"]).default("drawn"),
  subVector: indexedSubVectorOption,
});

/** Draws outcomes from a state vector and leaves it as it is. It sums the state once, and again only after a change. */
export class StateVectorSampler {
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
  sample(qubits: readonly number[], options?: VectorSampleOptions): Float64Array {
    const checked = checkOptions(schema, options, "sample");
    const store = this.#store;
    const { subVector } = checked;
    if (subVector && !checked.randoms) throw wrongArgument("sample", "needs `randoms` for a sub-vector");
    const given = randomsFor("sample", checked, checked.shots ?? checked.randoms?.length ?? 1000, store.sharing);
    const randoms = subVector ? randomsWithin("sample", given, subVector, this.squaredNorm) : given;
    const draw = (own: readonly number[]): Float64Array => {
      const bits = store.bitsOf("sample", own);
      return randoms.length === 0 ? randoms : store.forReading().sample(this.#cumulative(), bits, randoms);
    };
    const index = subVector?.index;
    const outcomes = index === undefined ? draw(qubits) : outcomesWithIndex(qubits, { ...store.shape, index }, draw);
    return checked.order === "ascending" ? outcomes.sort() : outcomes;
  }

  #cumulative(): Float64Array {
    const batch = this.#store.forReading();
    const { version } = this.#store;
    if (this.#prepared?.version !== version) this.#prepared = { version, cumulative: batch.prepareSampling() };
    return this.#prepared.cumulative;
  }
}
