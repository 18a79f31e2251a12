import { callScalar } from "../../operators/callbacks.js";
import type { ParameterValues, ScalarFactor, ScalarSource } from "../../operators/factors.js";
import type { SlotProducts } from "../engine.js";

/** The coefficients of an action's slots, each a product of scalar callbacks. Slot 0 is the constant 1. */
export class Coefficients {
  readonly sources: ScalarSource[] = [];
  /** As in `SlotProducts`. */
  readonly #slots: number[][] = [[]];
  readonly #slotNumbers = new Map([["", 0]]);
  #sourceValues = new Float64Array(0);
  #slotValues = Float64Array.of(1, 0);

  get numSlots(): number {
    return this.#slots.length;
  }

  get products(): SlotProducts {
    return { numSources: this.sources.length, slots: this.#slots };
  }

  slotOf(scalars: readonly ScalarFactor[]): number {
    for (const { source } of scalars) if (!this.sources.includes(source)) this.sources.push(source);
    const factors = scalars.map(({ source, isAdjoint }) => 2 * this.sources.indexOf(source) + Number(isAdjoint));
    const key = `${factors.sort((a, b) => a - b)}`;
    const slot = this.#slotNumbers.get(key) ?? this.#slots.push(factors) - 1;
    this.#slotNumbers.set(key, slot);
    return slot;
  }

  /** Calls each callback once. The result is interleaved, and valid until the next call. */
  at(values: ParameterValues): Float64Array {
    const { sources } = this;
    if (this.#slotValues.length !== 2 * this.#slots.length) {
      this.#sourceValues = new Float64Array(2 * sources.length);
      this.#slotValues = new Float64Array(2 * this.#slots.length).fill(1, 0, 1);
    }
    this.writeSources(values, this.#sourceValues, 0);
    for (let slot = 1; slot < this.#slots.length; slot++) this.#multiply(this.#slotValues, slot, 1, 0, -1);
    return this.#slotValues;
  }

  /** Calls each callback once, and interleaves the results in `target` from `start` on. */
  writeSources(values: ParameterValues, target: Float64Array, start: number): void {
    const { sources } = this;
    for (let n = 0; n < sources.length; n++) {
      const value = callScalar(sources[n].value, values);
      target[start + 2 * n] = typeof value === "number" ? value : value.re;
      target[start + 2 * n + 1] = typeof value === "number" ? 0 : value.im;
    }
  }

  /** How the slots change when one source changes by `re + i im`, at the values of the latest `at`. */
  variation(source: number, re: number, im: number): Float64Array {
    const total = new Float64Array(2 * this.#slots.length);
    const summand = new Float64Array(total.length);
    for (const [slot, factors] of this.#slots.entries()) {
      for (const [place, factor] of factors.entries()) {
        if (factor >> 1 !== source) continue;
        this.#multiply(summand, slot, re, factor & 1 ? -im : im, place);
        total[2 * slot] += summand[2 * slot];
        total[2 * slot + 1] += summand[2 * slot + 1];
      }
    }
    return total;
  }

  #multiply(target: Float64Array, slot: number, startRe: number, startIm: number, skipped: number): void {
    const factors = this.#slots[slot];
    let re = startRe;
    let im = startIm;
    for (let n = 0; n < factors.length; n++) {
      if (n === skipped) continue;
      const factorRe = this.#sourceValues[factors[n] & ~1];
      const factorIm = this.#sourceValues[factors[n] | 1] * (factors[n] & 1 ? -1 : 1);
      const nextRe = re * factorRe - im * factorIm;
      im = re * factorIm + im * factorRe;
      re = nextRe;
    }
    target[2 * slot] = re;
    target[2 * slot + 1] = im;
  }
}
