import { addScaled, maxNorm, plusScaled } from "../../../core/math/index.js";
import { type Iterate, type Objective, Optimizer, type SearchEnd, stepAlongAxis } from "../../../core/solvers/index.js";

interface Settings {
  readonly initialStep: number;
  readonly stepTolerance: number;
  readonly valueTolerance: number;
}

/** One descent. The sizes of its moves are those of F. Gao and L. Han (2012), which hold up in many dimensions. */
class Simplex {
  /** The best first. */
  corners: Iterate[] = [];
  /** A move that a bound cut short may have flattened the simplex. */
  wasCut = false;
  readonly #objective: Objective;
  readonly #dimension: number;

  constructor(objective: Objective) {
    this.#objective = objective;
    this.#dimension = Math.max(objective.lowerBounds.length, 2);
  }

  async surround(first: Iterate, step: number): Promise<void> {
    this.corners = [first];
    for (const axis of first.parameters.keys()) {
      this.corners.push(await this.#evaluate(stepAlongAxis(this.#objective, first.parameters, axis, step)));
    }
    this.#sort();
  }

  isSmall({ stepTolerance, valueTolerance }: Settings): boolean {
    const [best] = this.corners;
    return this.corners.every(
      ({ parameters, value }) =>
        value - best.value <= valueTolerance && maxNorm(plusScaled(parameters, -1, best.parameters)) <= stepTolerance,
    );
  }

  async move(): Promise<void> {
    const replacement = await this.#betterThanWorst();
    if (replacement) this.corners[this.corners.length - 1] = replacement;
    else await this.#shrink();
    this.#sort();
  }

  async #betterThanWorst(): Promise<Iterate | undefined> {
    const kept = this.corners.slice(0, -1);
    const worst = this.corners[kept.length];
    const centroid = worst.parameters.map(() => 0);
    for (const { parameters } of kept) addScaled(centroid, 1 / kept.length, parameters);
    const away = plusScaled(centroid, -1, worst.parameters);
    const at = (distance: number): Promise<Iterate> => this.#evaluate(plusScaled(centroid, distance, away));

    const reflected = await at(1);
    if (reflected.value < kept[0].value) {
      const expanded = await at(1 + 2 / this.#dimension);
      return expanded.value < reflected.value ? expanded : reflected;
    }
    if (reflected.value < kept[kept.length - 1].value) return reflected;
    const contraction = 0.75 - 0.5 / this.#dimension;
    const isOutside = reflected.value < worst.value;
    const contracted = await at(isOutside ? contraction : -contraction);
    return (isOutside ? contracted.value <= reflected.value : contracted.value < worst.value) ? contracted : undefined;
  }

  async #shrink(): Promise<void> {
    const best = this.corners[0].parameters;
    for (let index = 1; index < this.corners.length; index++) {
      const edge = plusScaled(this.corners[index].parameters, -1, best);
      this.corners[index] = await this.#evaluate(plusScaled(best, 1 - 1 / this.#dimension, edge));
    }
  }

  async #evaluate(wanted: number[]): Promise<Iterate> {
    const parameters = this.#objective.clamp(wanted);
    this.wasCut ||= parameters.some((value, index) => value !== wanted[index]);
    return { parameters, value: await this.#objective.valueAsync(parameters) };
  }

  #sort(): void {
    this.corners.sort((left, right) => left.value - right.value);
  }
}

export class NelderMead extends Optimizer {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    super();
    this.#settings = settings;
  }

  async search(objective: Objective, start: number[]): Promise<SearchEnd> {
    const { initialStep, valueTolerance } = this.#settings;
    let first: Iterate = { parameters: start, value: await objective.valueAsync(start) };
    for (let step = initialStep; ; step /= 10) {
      const simplex = new Simplex(objective);
      await simplex.surround(first, step);
      while (!simplex.isSmall(this.#settings)) {
        await simplex.move();
        objective.endIteration(simplex.corners[0].parameters, simplex.corners[0].value);
      }
      const [best] = simplex.corners;
      const isConfirmed = step < initialStep && first.value - best.value <= valueTolerance;
      if (!simplex.wasCut || isConfirmed) return best;
      first = best;
    }
  }
}
