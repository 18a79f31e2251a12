// Mode p has the Majorana operators γ(2p) = a + a† and γ(2p + 1) = i (a† - a). A mapping takes each product of distinct
// ones to a Pauli word of its own. So each coefficient can be read off from a few integrals, and nothing is merged.

import type { Complex, Tensor } from "../../math/index.js";

/** Takes the coefficient of the product of the Majorana operators with these rising numbers. It keeps no argument. */
export type MajoranaSink = (re: number, im: number, majoranas: readonly number[]) => void;

class Coefficients {
  /** How many numbers an element has: 1 if it is real, and 2 if it is complex. */
  readonly parts: number;
  readonly #data: Float64Array | Float32Array;
  readonly #modes: number;

  constructor(tensor: Tensor<"real" | "complex">) {
    this.parts = tensor.kind === "complex" ? 2 : 1;
    this.#data = tensor.data;
    this.#modes = tensor.shape[0];
  }

  /** `part` is 0 for the real part and 1 for the imaginary. */
  at(index: number, part: number): number {
    return part < this.parts ? this.#data[index * this.parts + part] : 0;
  }

  /** The sum of the four elements that belong to a†p a†q ar as, with their signs. The tensor must have this `part`. */
  antisymmetric(p: number, q: number, r: number, s: number, part: number): number {
    const data = this.#data;
    const modes = this.#modes;
    const pairStride = modes * modes * this.parts;
    const pq = (p * modes + q) * pairStride + part;
    const qp = (q * modes + p) * pairStride + part;
    const rs = (r * modes + s) * this.parts;
    const sr = (s * modes + r) * this.parts;
    return data[pq + rs] - data[qp + rs] - (data[pq + sr] - data[qp + sr]);
  }
}

const bitOf = (bits: number, place: number): number => (bits >> place) & 1;

/** Hands over (re + i im) times i for each odd operator. */
function emit(sink: MajoranaSink, re: number, im: number, majoranas: readonly number[]): void {
  let turns = 0;
  for (let n = 0; n < majoranas.length; n++) turns += majoranas[n] & 1;
  const sign = turns & 2 ? -1 : 1;
  if (turns & 1) sink(-sign * im, sign * re, majoranas);
  else sink(sign * re, sign * im, majoranas);
}

/**
 * Four sorted modes i, j, k, l have six integrals, one for each pair that is created. Among the operators that are
 * created an odd one brings -i, and among the others i. So a product's coefficient is a signed sum of three numbers:
 * for each way of splitting the modes into pairs, the sum of its two integrals, or their difference if the count of odd
 * operators is odd.
 */
class QuarticTerms {
  readonly #majoranas = [0, 0, 0, 0];
  /** By part, then by sum or difference, then by splitting: ij|kl, ik|jl and il|jk. */
  readonly #splittings = new Float64Array(12);

  constructor(
    readonly twoBody: Coefficients,
    readonly tolerance: number,
    readonly sink: MajoranaSink,
  ) {}

  emitAll(numModes: number): void {
    for (let i = 0; i < numModes; i++) {
      for (let j = i; j < numModes; j++) {
        for (let k = j; k < numModes; k++) {
          for (let l = k; l < numModes; l++) if (this.#gather(i, j, k, l)) this.#emitProducts(i, j, k, l);
        }
      }
    }
  }

  /** False if all are too small to matter. */
  #gather(i: number, j: number, k: number, l: number): boolean {
    let size = 0;
    for (let part = 0; part < this.twoBody.parts; part++) {
      size += this.#split(0, i, j, k, l, part) + this.#split(1, i, k, j, l, part) + this.#split(2, i, l, j, k, part);
    }
    return !(size <= this.tolerance);
  }

  #split(splitting: number, p: number, q: number, r: number, s: number, part: number): number {
    const forth = this.twoBody.antisymmetric(p, q, r, s, part);
    const back = this.twoBody.antisymmetric(r, s, p, q, part);
    this.#splittings[6 * part + splitting] = forth + back;
    this.#splittings[6 * part + splitting + 3] = forth - back;
    return Math.abs(forth) + Math.abs(back);
  }

  #emitProducts(i: number, j: number, k: number, l: number): void {
    const majoranas = this.#majoranas;
    const values = this.#splittings;
    for (let a = 2 * i; a <= 2 * i + 1; a++) {
      for (let b = Math.max(2 * j, a + 1); b <= 2 * j + 1; b++) {
        for (let c = Math.max(2 * k, b + 1); c <= 2 * k + 1; c++) {
          for (let d = Math.max(2 * l, c + 1); d <= 2 * l + 1; d++) {
            const at = 3 * ((a ^ b ^ c ^ d) & 1);
            const first = 1 - 2 * ((a ^ b) & 1);
            const second = 2 * ((a ^ c) & 1) - 1;
            const third = 1 - 2 * ((a ^ d) & 1);
            const re = (first * values[at] + second * values[at + 1] + third * values[at + 2]) / 16;
            const im = (first * values[at + 6] + second * values[at + 7] + third * values[at + 8]) / 16;
            if (Math.abs(re) + Math.abs(im) <= this.tolerance) continue;
            majoranas[0] = a;
            majoranas[1] = b;
            majoranas[2] = c;
            majoranas[3] = d;
            emit(this.sink, re, im, majoranas);
          }
        }
      }
    }
  }
}

/** Rewrites constant + Σ hpq a†p aq + Σ hpqrs a†p a†q ar as. It may leave out terms that are under `tolerance`. */
export function forEachMajoranaTerm(
  constant: number,
  hpq: Tensor<"real" | "complex">,
  hpqrs: Tensor<"real" | "complex"> | undefined,
  tolerance: number,
  sink: MajoranaSink,
): void {
  const [numModes] = hpq.shape;
  const oneBody = new Coefficients(hpq);
  const twoBody = hpqrs && new Coefficients(hpqrs);
  /**
   * By Wick's theorem the two-body terms add to the one-body ones: by half to the quadratic, a quarter to the constant.
   */
  const dressed = (p: number, q: number, weight: number, part: number): number => {
    let sum = 0;
    if (twoBody && part < twoBody.parts) {
      for (let m = 0; m < numModes; m++) sum += twoBody.antisymmetric(p, m, m, q, part);
    }
    return oneBody.at(p * numModes + q, part) + weight * sum;
  };

  const trace = [constant, 0];
  for (let p = 0; p < numModes; p++) for (const part of [0, 1]) trace[part] += dressed(p, p, 1 / 4, part) / 2;
  sink(trace[0], trace[1], []);

  const quadratic = (p: number, q: number): Complex => ({ re: dressed(p, q, 1 / 2, 0), im: dressed(p, q, 1 / 2, 1) });
  for (let p = 0; p < numModes; p++) {
    for (let q = p; q < numModes; q++) {
      const [forth, back] = [quadratic(p, q), quadratic(q, p)];
      for (let odd = 0; odd < 4; odd++) {
        const majoranas = [2 * p + bitOf(odd, 0), 2 * q + bitOf(odd, 1)];
        const [first, second] = majoranas.map((majorana) => (majorana & 1 ? -1 / 4 : 1 / 4));
        if (majoranas[0] >= majoranas[1]) continue;
        emit(sink, first * forth.re - second * back.re, first * forth.im - second * back.im, majoranas);
      }
    }
  }
  if (twoBody) new QuarticTerms(twoBody, tolerance, sink).emitAll(numModes);
}
