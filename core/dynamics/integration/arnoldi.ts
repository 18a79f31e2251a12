import type { OdeState } from "../engine.js";
import type { OdeSystem } from "./integrator.js";

/** Gram-Schmidt is accurate once a pass leaves this share of a vector's squared norm. */
const SAFE_REMAINDER = 0.25;
const MAX_PASSES = 3;

export function roundingOf({ precision }: Pick<OdeSystem, "precision">): number {
  return precision === "single" ? 2 ** -23 : Number.EPSILON;
}

/** An orthonormal basis of the space spanned by v, Lv, L²v, ..., and the matrix of L in it. */
export class Arnoldi {
  /** It grows as needed, and may be longer than the space in use. */
  readonly basis: OdeState[];
  /** Column j holds the parts of L `basis[j]` along `basis[0]` to `basis[j + 1]`. */
  columns: Float64Array[] = [];
  readonly #system: OdeSystem;

  constructor(system: OdeSystem) {
    this.#system = system;
    this.basis = [system.allocate()];
  }

  /** Whether L leads out of the space no more. */
  get isClosed(): boolean {
    return this.columns.at(-1)?.at(-1) === 0;
  }

  /** Starts again from `vector`, and returns its norm. */
  async begin(vector: OdeState): Promise<number> {
    const place = this.#system.measureDot(vector, vector);
    const norm = Math.sqrt((await this.#system.read())[place]);
    if (norm > 0) this.#system.combine(this.basis[0], [1 / norm], [vector]);
    this.columns = [];
    return norm;
  }

  async extend(time: number): Promise<Float64Array> {
    const system = this.#system;
    const size = this.columns.length + 1;
    this.basis[size] ??= system.allocate();
    const next = this.basis[size];
    const spanned = this.basis.slice(0, size + 1);
    const column = new Float64Array(size + 1);
    this.columns.push(column);
    system.derivative(next, time, this.basis[size - 1]);
    let noise: number | undefined;
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const places = spanned.map((vector) => system.measureDot(vector, next));
      const results = await system.read();
      const squaredNorm = results[places[size]];
      noise ??= squaredNorm * (4 * roundingOf(system)) ** 2;
      if (squaredNorm <= noise) break;
      const parts = places.slice(0, size).map((place) => results[place]);
      for (const [n, part] of parts.entries()) column[n] += part;
      const remainder = parts.reduce((rest, part) => rest - part * part, squaredNorm);
      const isSafe = remainder > SAFE_REMAINDER * squaredNorm;
      const scale = isSafe ? 1 / Math.sqrt(remainder) : 1;
      system.combine(next, [...parts.map((part) => -scale * part), scale], spanned);
      if (!isSafe) continue;
      column[size] = Math.sqrt(remainder);
      break;
    }
    return column;
  }
}
