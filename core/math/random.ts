import { KetworkError } from "../extension/errors.js";
import { isWholeNumber } from "./integers.js";

const TWO_TO_32 = 2 ** 32;
const GOLDEN_RATIO = 0x9e3779b9;

/** Below this many trials, drawing each one is quicker than halving their number. */
const FEW_TRIALS = 24;

function checkSeed(seed: number): void {
  if (isWholeNumber(seed)) return;
  throw new KetworkError("INVALID_OPTION", `A seed must be an integer from 0 to 2^53 - 1, not ${String(seed)}.`);
}

/** The seed of a job that was given none. */
export function randomSeed(): number {
  return toSeed(Math.random() * TWO_TO_32, Math.random() * TWO_TO_32);
}

/** The seed of stream `index` under `seed`. Streams of neighbouring seeds or indices are unrelated. */
export function deriveSeed(seed: number, index: number): number {
  return toSeed(hash(seed, index, 5), hash(seed, index, 6));
}

function toSeed(high: number, low: number): number {
  return (high >>> 11) * TWO_TO_32 + (low >>> 0);
}

/** A bijection on 32 bits in which every input bit affects every output bit (MurmurHash3's finalizer). */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** 32 bits from two 53-bit integers; each `lane` is another function. */
function hash(seed: number, index: number, lane: number): number {
  let word = scramble(Math.imul(lane, GOLDEN_RATIO));
  word = scramble(word ^ seed);
  word = scramble(word ^ (seed / TWO_TO_32));
  word = scramble(word ^ index);
  return scramble(word ^ (index / TWO_TO_32));
}

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** A seeded xoshiro128** generator. It is not for cryptography. */
export class Random {
  #a: number;
  #b: number;
  #c: number;
  #d: number;

  constructor(seed: number) {
    checkSeed(seed);
    this.#a = hash(seed, 0, 1);
    this.#b = hash(seed, 0, 2);
    this.#c = hash(seed, 0, 3);
    // The all-zero state is a fixed point.
    this.#d = hash(seed, 0, 4) || 1;
  }

  uint32(): number {
    const result = Math.imul(rotateLeft(Math.imul(this.#b, 5), 7), 9);
    const shifted = this.#b << 9;
    this.#c ^= this.#a;
    this.#d ^= this.#b;
    this.#b ^= this.#c;
    this.#a ^= this.#d;
    this.#c ^= shifted;
    this.#d = rotateLeft(this.#d, 11);
    return result >>> 0;
  }

  /** A seed for another generator, such as a backend's. */
  seed(): number {
    return toSeed(this.uint32(), this.uint32());
  }

  /** In [0, 1), with 53 random bits. */
  uniform(): number {
    return this.seed() / 2 ** 53;
  }

  /** From 0 to `limit - 1`. */
  integer(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  /** Gaussian, with mean 0 and variance 1. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /**
   * The number of successes, with no approximation, in O(log trials). Think of each trial as a uniform number that
   * succeeds below `probability`: their median has a beta distribution, and drawing it settles half of them.
   */
  binomial(trials: number, probability: number): number {
    if (probability <= 0) return 0;
    if (probability >= 1) return trials;
    let successes = 0;
    let open = trials;
    let chance = probability;
    while (open > FEW_TRIALS) {
      const rank = Math.ceil(open / 2);
      const below = this.#gamma(rank);
      const median = below / (below + this.#gamma(open + 1 - rank));
      if (median < chance) {
        successes += rank;
        open -= rank;
        chance = (chance - median) / (1 - median);
      } else {
        open = rank - 1;
        chance /= median;
      }
    }
    for (; open > 0; open--) if (this.uniform() < chance) successes++;
    return successes;
  }

  /** Shuffles in place. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const chosen = this.integer(last + 1);
      const item = items[chosen];
      items[chosen] = items[last];
      items[last] = item;
    }
    return items;
  }

  /** Marsaglia and Tsang's rejection method, for a shape of at least 1. */
  #gamma(shape: number): number {
    const scale = shape - 1 / 3;
    for (;;) {
      const normal = this.normal();
      const cube = (1 + normal / Math.sqrt(9 * scale)) ** 3;
      if (cube <= 0) continue;
      const bound = (normal * normal) / 2 + scale * (1 - cube + Math.log(cube));
      if (Math.log(1 - this.uniform()) < bound) return scale * cube;
    }
  }
}
