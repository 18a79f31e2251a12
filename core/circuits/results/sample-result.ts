import { didYouMean, KetworkError, showValue } from "../../extension/index.js";
import { range } from "../../math/integers.js";
import { checkBits } from "../check-operation.js";
import type { Register } from "../circuit.js";
import { bitStrings, type Outcomes, paritySum, selectBits } from "../outcomes.js";
import type { Origin } from "./origin.js";
import { checkBitString, MAX_LISTED_SHOTS, shuffledShots } from "./shots.js";

/** The shots of one circuit, or of one branch of a kernel. Its rows may repeat. */
export interface Tally {
  readonly outcomes: Outcomes;
  readonly registers: readonly Register[];
}

interface Sampling extends Origin {
  readonly hasMemory?: boolean;
  readonly shots: number;
  /** Fixes the order of the shots. */
  readonly seed: number;
  /** Whether the kernel called `k.measure`, so that its branches may measure different numbers of bits. */
  readonly isLive: boolean;
}

/** How often each bit string came up. Bit 0 is written first. Shots stay packed until strings are asked for. */
export class SampleResult implements Iterable<[bits: string, count: number]> {
  /** The name of the backend that ran. */
  readonly backend: string;
  readonly shots: number;
  /** The share of the weight that truncation dropped, as a mean over shots; undefined if nothing truncates. */
  readonly discardedWeight?: number;
  /** This process among those that ran the job together: 0 of 1, unless the backend is distributed. */
  readonly rank: number;
  readonly numRanks: number;
  readonly #tallies: readonly Tally[];
  readonly #origin: Sampling;
  #merged?: Map<string, number>;

  /** @internal */
  constructor(tallies: readonly Tally[], origin: Sampling) {
    this.backend = origin.backend;
    this.shots = origin.shots;
    this.discardedWeight = origin.discardedWeight;
    this.rank = origin.rank;
    this.numRanks = origin.numRanks;
    this.#tallies = tallies;
    this.#origin = origin;
  }

  /** The number of distinct bit strings. */
  get size(): number {
    return this.#counts().size;
  }

  /** `sequence()`, if the backend was given the option `memory`. */
  get memory(): string[] | undefined {
    return this.#origin.hasMemory ? this.sequence() : undefined;
  }

  get registerNames(): string[] {
    return [...new Set(this.#tallies.flatMap(({ registers }) => registers.map(({ name }) => name)))];
  }

  count(bits: string): number {
    checkBitString(bits, this.#origin.isLive ? undefined : this.#tallies[0].outcomes.numBits);
    return this.#counts().get(bits) ?? 0;
  }

  /** The share of the shots that gave `bits`. */
  probability(bits: string): number {
    return this.count(bits) / this.shots;
  }

  /** Of strings that tie, the first in sorted order. */
  mostProbable(): string {
    let [best, most] = ["", 0];
    for (const [bits, count] of this.#counts()) {
      if (count > most || (count === most && bits < best)) [best, most] = [bits, count];
    }
    return best;
  }

  /** The mean of the product of Z over all the bits: each shot is 1 for even parity and -1 for odd. */
  expectation(): number {
    const sums = this.#tallies.map(({ outcomes }) => paritySum(outcomes, range(outcomes.numBits)));
    return sums.reduce((total, sum) => total + sum) / this.shots;
  }

  /** The same shots, cut down to one register. A shot whose branch did not measure into it gives "". */
  register(name: string): SampleResult {
    const names = this.registerNames;
    if (!names.includes(name)) {
      const known = names.length > 0 ? `The registers are: ${names.join(", ")}.` : "The program named none.";
      const message = `There is no register ${showValue(name)}.${didYouMean(String(name), names)} ${known}`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    return this.#select(({ registers }) => registers.find((register) => register.name === name)?.bits ?? []);
  }

  /** The same shots, cut down to these places in the bit string, in this order. */
  marginal(bits: readonly number[]): SampleResult {
    for (const { outcomes } of this.#tallies) checkBits("marginal", bits, outcomes.numBits);
    return this.#select(() => bits);
  }

  /** The bit string of each shot. The registers and marginals of a result list their shots in its order. */
  sequence(): string[] {
    if (this.shots > MAX_LISTED_SHOTS) {
      const message = `At most ${MAX_LISTED_SHOTS} shots can be listed, but there are ${this.shots}. Use the counts.`;
      throw new KetworkError("LIMIT_EXCEEDED", message);
    }
    const strings = this.#tallies.flatMap(({ outcomes }) => bitStrings(outcomes));
    const counts = this.#tallies.flatMap(({ outcomes }) => [...outcomes.counts]);
    return shuffledShots(strings, counts, this.#origin.seed);
  }

  /** In sorted order of the bit strings. */
  *[Symbol.iterator](): IterableIterator<[bits: string, count: number]> {
    const counts = this.#counts();
    for (const bits of [...counts.keys()].sort()) yield [bits, counts.get(bits) as number];
  }

  toJSON(): Record<string, number> {
    return Object.fromEntries(this.#counts());
  }

  toString(): string {
    return `{ ${Array.from(this, ([bits, count]) => `${bits}: ${count}`).join(", ")} }`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `SampleResult ${this}`;
  }

  #select(bitsOf: (tally: Tally) => readonly number[]): SampleResult {
    const cut = this.#tallies.map((tally) => ({ outcomes: selectBits(tally.outcomes, bitsOf(tally)), registers: [] }));
    return new SampleResult(cut, this.#origin);
  }

  #counts(): Map<string, number> {
    if (this.#merged) return this.#merged;
    const merged = new Map<string, number>();
    for (const { outcomes } of this.#tallies) {
      for (const [row, bits] of bitStrings(outcomes).entries()) {
        if (outcomes.counts[row] > 0) merged.set(bits, (merged.get(bits) ?? 0) + outcomes.counts[row]);
      }
    }
    this.#merged = merged;
    return merged;
  }
}
