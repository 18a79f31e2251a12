import { Tensor } from "../../math/index.js";
import type { Random } from "../../math/random.js";
import type { OdeState } from "../engine.js";
import type { Simulation } from "../simulation.js";

const PASSES = 2;

/**
 * An orthonormal basis V in which A V[0..size) = V H. The basis is ahead of `size` by a block of vectors, so that an
 * eigenvalue is found as often as it occurs, up to the size of the block.
 */
export class BlockArnoldi {
  basis: OdeState[] = [];
  /** Of H, interleaved. Entries past the end are zero. */
  #columns: Float64Array[] = [];
  readonly #simulation: Simulation;
  readonly #random: Random;
  readonly #rounding: number;
  readonly #identity: number;
  readonly #spare: OdeState[] = [];

  constructor(simulation: Simulation, random: Random, rounding: number) {
    this.#simulation = simulation;
    this.#random = random;
    this.#rounding = rounding;
    this.#identity = simulation.workspace.compile([{ slot: 0 }], 1);
  }

  get size(): number {
    return this.#columns.length;
  }

  get dimension(): number {
    const { rows, columns } = this.#simulation.setting.frame;
    return rows * columns;
  }

  async addRandomVector(): Promise<void> {
    const length = this.basis.length;
    while (this.basis.length === length && length < this.dimension) {
      const vector = this.#allocate();
      this.#simulation.workspace.write(
        vector,
        new Float64Array(2 * this.dimension).map(() => this.#random.uniform() - 0.5),
      );
      await this.#absorb(vector);
    }
  }

  async extend(): Promise<void> {
    const { generator, setting } = this.#simulation;
    const length = this.basis.length;
    const image = this.#allocate();
    generator.apply(image, this.basis[this.size], setting.values);
    this.#columns.push(await this.#absorb(image));
    if (this.basis.length === length) await this.addRandomVector();
  }

  /** Rows `first` up to `end` of H. */
  rows(first: number, end: number): Tensor<"complex"> {
    const matrix = Tensor.complex([end - first, this.size]);
    for (const [column, entries] of this.#columns.entries()) {
      for (let row = first; row < Math.min(end, entries.length / 2); row++) {
        matrix.set([row - first, column], { re: entries[2 * row], im: entries[2 * row + 1] });
      }
    }
    return matrix;
  }

  /** A new state: the basis times one column of `weights`. */
  combination(weights: Tensor<"complex">, column: number): OdeState {
    const state = this.#allocate();
    const parts = Array.from({ length: weights.shape[0] }, (_, row) => weights.at([row, column]));
    this.#addCombination(state, 0, Float64Array.from(parts.flatMap(({ re, im }) => [re, im])));
    return state;
  }

  /** Keeps the span of the basis times `isometry`, in which H is `square`, with `coupling` to the block ahead. */
  restart(isometry: Tensor<"complex">, square: Tensor<"complex">, coupling: Tensor<"complex">): void {
    const kept = Array.from({ length: isometry.shape[1] }, (_, column) => this.combination(isometry, column));
    this.#spare.push(...this.basis.splice(0, this.size, ...kept));
    this.#columns = kept.map((_, column) => {
      const entries = [square, coupling].flatMap((part) =>
        Array.from({ length: part.shape[0] }, (_, row) => part.at([row, column])),
      );
      return Float64Array.from(entries.flatMap(({ re, im }) => [re, im]));
    });
  }

  #allocate(): OdeState {
    return this.#spare.pop() ?? this.#simulation.workspace.allocate();
  }

  /** `state` becomes `keep` times itself, plus the basis with these complex weights. */
  #addCombination(state: OdeState, keep: number, weights: Float64Array): void {
    const { workspace, scratch } = this.#simulation;
    const [re, im] = [0, 1].map((part) => weights.filter((_, n) => n % 2 === part));
    workspace.combine(state, [keep, ...re], [state, ...this.basis]);
    workspace.combine(scratch(), im, this.basis);
    workspace.apply(state, scratch(), this.#identity, Float64Array.of(0, 1), true);
  }

  /** Returns the vector's parts along the basis, to which it adds what is left, unless that is rounding. */
  async #absorb(vector: OdeState): Promise<Float64Array> {
    const simulation = this.#simulation;
    const parts = new Float64Array(2 * this.basis.length + 2);
    const before = await simulation.squaredNorm(vector, 0);
    for (let pass = 0; pass < PASSES; pass++) {
      const places = this.basis.map((other) => simulation.workspace.measureDot(other, vector));
      const results = await simulation.read();
      const overlaps = Float64Array.from(places.flatMap((place) => [results[place], results[place + 1]]));
      for (const [n, overlap] of overlaps.entries()) parts[n] += overlap;
      this.#addCombination(
        vector,
        1,
        overlaps.map((overlap) => -overlap),
      );
    }
    const norm = Math.sqrt(await simulation.squaredNorm(vector, 0));
    if (norm > 4 * this.#rounding * Math.sqrt(before) && this.basis.length < this.dimension) {
      parts[2 * this.basis.length] = norm;
      simulation.workspace.combine(vector, [1 / norm], [vector]);
      this.basis.push(vector);
    } else {
      this.#spare.push(vector);
    }
    return parts;
  }
}
