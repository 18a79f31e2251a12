import { dot, norm, plusScaled } from "../../../core/math/index.js";
import { type Iterate, type Objective, Optimizer, type SearchEnd, stepAlongAxis } from "../../../core/solvers/index.js";
import { LinearModel } from "./linear-model.js";

// M. J. D. Powell's method of 1994, with the trust region that may grow again as in Z. Zhang's PRIMA. Its only
// constraints here are bounds, which no step crosses.

interface Settings {
  readonly initialStep: number;
  readonly stepTolerance: number;
}

/** The point within `radius` of `centre`, and within the bounds, that lies farthest along `direction`. */
function farthestAlong(objective: Objective, centre: number[], direction: number[], radius: number): number[] {
  let free = direction;
  let point = centre;
  for (let left = radius ** 2; left > 0 && norm(free) > 0; ) {
    const wanted = plusScaled(point, Math.sqrt(left) / norm(free), free);
    const allowed = objective.clamp(wanted);
    const isHeld = allowed.map((value, index) => value !== wanted[index]);
    if (!isHeld.includes(true)) return allowed;
    point = point.map((value, index) => (isHeld[index] ? allowed[index] : value));
    free = free.map((value, index) => (isHeld[index] ? 0 : value));
    left = radius ** 2 - norm(plusScaled(point, -1, centre)) ** 2;
  }
  return point;
}

async function evaluate(objective: Objective, parameters: number[]): Promise<Iterate> {
  return { parameters, value: await objective.valueAsync(parameters) };
}

/** Steps along each axis in turn, from the best point so far. */
async function firstModel(objective: Objective, start: number[], step: number): Promise<LinearModel> {
  const points = [await evaluate(objective, start)];
  const parents: number[] = [];
  for (let axis = 0, best = 0; axis < start.length; axis++) {
    parents.push(best);
    points.push(await evaluate(objective, stepAlongAxis(objective, points[best].parameters, axis, step)));
    if (points[axis + 1].value < points[best].value) best = axis + 1;
  }
  return new LinearModel(points, parents);
}

/** Brings the farthest point near, as far from the opposite face as it can be, and downhill if that costs little. */
async function improveGeometry(objective: Objective, model: LinearModel, radius: number): Promise<void> {
  const { index, normal } = model.farthest();
  const centre = model.best.parameters;
  const downhillSign = dot(model.gradient(), normal) > 0 ? -1 : 1;
  const [downhill, uphill] = [downhillSign, -downhillSign].map((sign) => {
    const direction = normal.map((component) => sign * component);
    const point = farthestAlong(objective, centre, direction, radius / 2);
    return { point, height: dot(direction, plusScaled(point, -1, centre)) };
  });
  model.replace(index, await evaluate(objective, (downhill.height > uphill.height / 2 ? downhill : uphill).point));
}

/** `ratio` is the gain of a step over the gain that the model foretold. */
function nextRadius(radius: number, length: number, ratio: number): number {
  if (ratio <= 0.1) return length / 2;
  return Math.max(radius / 2, ratio <= 0.7 ? length : 2 * length);
}

/** Takes the model's best step. Returns the new radius, and whether the value fell. */
async function descend(
  objective: Objective,
  model: LinearModel,
  radius: number,
  resolution: number,
): Promise<{ radius: number; hasGained: boolean }> {
  const { best } = model;
  const downhill = model.gradient().map((slope) => -slope);
  const target = farthestAlong(objective, best.parameters, downhill, radius);
  const step = plusScaled(target, -1, best.parameters);
  const foretold = dot(downhill, step);
  if (norm(step) <= resolution / 10 || !(foretold > 0)) return { radius: radius / 10, hasGained: false };
  const point = await evaluate(objective, target);
  const next = nextRadius(radius, Math.min(norm(step), radius), (best.value - point.value) / foretold);
  model.admit(point, Math.max(resolution, next / 10));
  objective.endIteration(model.best.parameters, model.best.value);
  return { radius: next, hasGained: point.value < best.value };
}

function finerResolution(resolution: number, finest: number): number {
  if (resolution > 250 * finest) return resolution / 10;
  return resolution > 16 * finest ? Math.sqrt(resolution * finest) : finest;
}

export class Cobyla extends Optimizer {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    super();
    this.#settings = settings;
  }

  async search(objective: Objective, start: number[]): Promise<SearchEnd> {
    const { initialStep, stepTolerance } = this.#settings;
    const model = await firstModel(objective, start, initialStep);
    let resolution = initialStep;
    let radius = initialStep;
    for (;;) {
      const wasCompact = model.farthest().distance <= 2 * radius;
      const outcome = await descend(objective, model, radius, resolution);
      radius = outcome.radius <= 1.5 * resolution ? resolution : outcome.radius;
      if (outcome.hasGained) continue;
      // Shorter steps than this are lost in the rounding of the parameters.
      const finest = Math.max(stepTolerance, 100 * Number.EPSILON * norm(model.best.parameters));
      if (!wasCompact) {
        if (model.farthest().distance > 2 * radius) await improveGeometry(objective, model, radius);
      } else if (radius === resolution) {
        if (resolution <= finest) return model.best;
        const finer = finerResolution(resolution, finest);
        radius = Math.max(resolution / 2, finer);
        resolution = finer;
      }
    }
  }
}
