import { addScaled, dot, norm, plusScaled } from "../../../core/math/index.js";
import type { Iterate } from "../../../core/solvers/index.js";

/**
 * The linear function through n + 1 points. For each point it keeps the gradient of the linear function that is 1
 * there and 0 at the others, so that replacing a point takes n² operations.
 */
export class LinearModel {
  readonly #points: Iterate[];
  readonly #normals: number[][];
  #best = 0;

  /** Point `n + 1` differs from point `parents[n]`, an earlier one, in parameter `n` alone. */
  constructor(points: Iterate[], parents: readonly number[]) {
    this.#points = points;
    this.#normals = points.map(() => parents.map(() => 0));
    for (const [axis, parent] of parents.entries()) {
      const step = points[axis + 1].parameters[axis] - points[parent].parameters[axis];
      this.#normals[axis + 1][axis] = 1 / step;
      this.#normals[parent][axis] = -1 / step;
      if (points[axis + 1].value < this.best.value) this.#best = axis + 1;
    }
  }

  get best(): Iterate {
    return this.#points[this.#best];
  }

  gradient(): number[] {
    const gradient = this.best.parameters.map(() => 0);
    for (const [index, { value }] of this.#points.entries()) {
      addScaled(gradient, value - this.best.value, this.#normals[index]);
    }
    return gradient;
  }

  /** The point farthest from the best, and the normal of the face opposite it. */
  farthest(): { index: number; distance: number; normal: number[] } {
    const distances = this.#distancesFrom(this.best.parameters);
    const index = indexOfLargest(distances);
    return { index, distance: distances[index], normal: this.#normals[index] };
  }

  /** Takes a point in place of one that is far, by the measure of `radius`, and whose loss leaves a wide simplex. */
  admit(point: Iterate, radius: number): void {
    const isBest = point.value < this.best.value;
    const distances = this.#distancesFrom((isBest ? point : this.best).parameters);
    const scores = this.#weightsAt(point).map((weight, index) => {
      if (index === this.#best && !isBest) return 0;
      return Math.abs(weight) * Math.max(1, (distances[index] / radius) ** 2);
    });
    const index = indexOfLargest(scores);
    if (scores[index] > 0) this.replace(index, point);
  }

  replace(index: number, point: Iterate): void {
    const weights = this.#weightsAt(point);
    const normal = this.#normals[index].map((component) => component / weights[index]);
    for (const [other, weight] of weights.entries()) addScaled(this.#normals[other], -weight, normal);
    this.#normals[index] = normal;
    if (point.value < this.best.value) this.#best = index;
    this.#points[index] = point;
  }

  /** Barycentric coordinates. Each is also the factor by which the volume changes if `point` takes that place. */
  #weightsAt(point: Iterate): number[] {
    const step = plusScaled(point.parameters, -1, this.best.parameters);
    return this.#normals.map((normal, index) => dot(normal, step) + (index === this.#best ? 1 : 0));
  }

  #distancesFrom(centre: number[]): number[] {
    return this.#points.map(({ parameters }) => norm(plusScaled(parameters, -1, centre)));
  }
}

function indexOfLargest(values: readonly number[]): number {
  return values.reduce((largest, value, index) => (value > values[largest] ? index : largest), 0);
}
