import type { Random } from "ketwork/plugin";

export interface Trial {
  readonly parameters: number[];
  readonly value: number;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The usual constants of CMA-ES, with the faster learning that a diagonal covariance allows. */
function learningRates(size: number, population: number) {
  const parents = Math.floor(population / 2);
  const raw = Array.from({ length: parents }, (_, rank) => Math.log((parents + 0.5) / (rank + 1)));
  const weights = raw.map((weight) => weight / sum(raw));
  /** How many equally weighted parents these are worth. */
  const mass = 1 / sum(weights.map((weight) => weight ** 2));
  const step = (mass + 2) / (size + mass + 5);
  const speedUp = (size + 2) / 3;
  const rankOne = (2 * speedUp) / ((size + 1.3) ** 2 + mass);
  const rankMany = Math.min(1 - rankOne, (2 * speedUp * (mass - 2 + 1 / mass)) / ((size + 2) ** 2 + mass));
  const damping = 1 + step + 2 * Math.max(0, Math.sqrt((mass - 1) / (size + 1)) - 1);
  const normalLength = Math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size ** 2));
  return { weights, mass, step, path: 4 / (size + 4), rankOne, rankMany, damping, normalLength };
}

/** The normal distribution that trials are drawn from: separable CMA-ES, after R. Ros and N. Hansen (2008). */
export class Distribution {
  generation = 0;
  readonly #mean: number[];
  #step: number;
  readonly #variances: number[];
  /** Running means of the moves: one sets the step, and the other shapes the variances. */
  readonly #stepPath: number[];
  readonly #shapePath: number[];
  readonly #rates: ReturnType<typeof learningRates>;

  constructor(mean: readonly number[], step: number, population: number) {
    this.#mean = [...mean];
    this.#step = step;
    this.#variances = mean.map(() => 1);
    this.#stepPath = mean.map(() => 0);
    this.#shapePath = mean.map(() => 0);
    this.#rates = learningRates(mean.length, population);
  }

  get widestSpread(): number {
    return this.#step * Math.sqrt(Math.max(...this.#variances));
  }

  draw(random: Random): number[] {
    return this.#mean.map((centre, axis) => centre + this.#step * Math.sqrt(this.#variances[axis]) * random.normal());
  }

  /** Moves towards the better half of a generation, which is given best first. */
  learn(trials: readonly Trial[]): void {
    const { weights, mass, step, path, rankOne, rankMany, damping, normalLength } = this.#rates;
    const follow = (old: number, rate: number, move: number): number =>
      (1 - rate) * old + Math.sqrt(rate * (2 - rate) * mass) * move;
    for (const [axis, centre] of this.#mean.entries()) {
      const moves = weights.map((_, rank) => (trials[rank].parameters[axis] - centre) / this.#step);
      const move = sum(moves.map((value, rank) => weights[rank] * value));
      const spread = sum(moves.map((value, rank) => weights[rank] * value ** 2));
      const variance = this.#variances[axis];
      this.#mean[axis] += this.#step * move;
      this.#stepPath[axis] = follow(this.#stepPath[axis], step, move / Math.sqrt(variance));
      this.#shapePath[axis] = follow(this.#shapePath[axis], path, move);
      this.#variances[axis] += rankOne * (this.#shapePath[axis] ** 2 - variance) + rankMany * (spread - variance);
    }
    this.#step *= Math.exp((step / damping) * (Math.hypot(...this.#stepPath) / normalLength - 1));
    this.generation++;
  }
}
