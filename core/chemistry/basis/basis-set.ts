import { KetworkError } from "../../extension/index.js";

/** Contractions of spherical Gaussians that share their exponents. Coefficients are those of normalized primitives. */
export interface Shell {
  readonly exponents: readonly number[];
  readonly contractions: readonly { readonly l: number; readonly coefficients: readonly number[] }[];
}

/** Make one with `parseBasis`. */
export class BasisSet {
  readonly #title: string;
  /** A function for each element, so that a large set need not be read whole. */
  readonly #shells: ReadonlyMap<string, () => readonly Shell[]>;

  /** @internal */
  constructor(title: string, shells: ReadonlyMap<string, () => readonly Shell[]>) {
    this.#title = title;
    this.#shells = shells;
  }

  get elements(): string[] {
    return [...this.#shells.keys()];
  }

  shellsOf(symbol: string): readonly Shell[] {
    const shells = this.#shells.get(symbol);
    if (shells) return shells();
    const cause = `${this.#title} has no functions for the element ${symbol}, only for ${this.elements.join(", ")}.`;
    throw new KetworkError("UNSUPPORTED", `${cause} Give a basis file in NWChem format that has it.`);
  }
}
