import { addScaled, dot, maxNorm, norm, plusScaled } from "../../../core/math/index.js";
import { feasibleGradient, type Objective, Optimizer, type SearchEnd } from "../../../core/solvers/index.js";
import { type Probe, searchLine } from "./line-search.js";

interface Settings {
  readonly gradientTolerance: number;
  readonly valueTolerance: number;
  readonly memory: number;
}

/** A step, the change of the gradient over it, and their product. */
interface Secant {
  readonly step: number[];
  readonly change: number[];
  readonly curvature: number;
}

function secantOf(step: number[], change: number[]): Secant[] {
  const curvature = dot(step, change);
  return curvature > Number.EPSILON * norm(step) * norm(change) ? [{ step, change, curvature }] : [];
}

/** Minus the estimated inverse Hessian times the gradient, by Nocedal's two loops. */
function newtonDirection(gradient: number[], secants: readonly Secant[]): number[] {
  const latest = secants.at(-1);
  if (!latest) {
    const length = norm(gradient);
    return gradient.map((slope) => -slope / length);
  }
  const residue = gradient.slice();
  const weights: number[] = [];
  for (let index = secants.length - 1; index >= 0; index--) {
    weights[index] = dot(secants[index].step, residue) / secants[index].curvature;
    addScaled(residue, -weights[index], secants[index].change);
  }
  const scale = latest.curvature / dot(latest.change, latest.change);
  const direction = residue.map((value) => -scale * value);
  for (const [index, { step, change, curvature }] of secants.entries()) {
    addScaled(direction, -weights[index] - dot(change, direction) / curvature, step);
  }
  return direction;
}

/** Leaves out the parameters that the gradient presses against a bound. */
function freeSecants(secants: Secant[], gradient: number[], feasible: number[]): Secant[] {
  if (gradient.every((slope, index) => slope === feasible[index])) return secants;
  const free = (vector: number[]): number[] => vector.map((value, at) => (gradient[at] === feasible[at] ? value : 0));
  return secants.flatMap(({ step, change }) => secantOf(free(step), free(change)));
}

export class Lbfgs extends Optimizer {
  override readonly requiresGradients = true;
  readonly #settings: Settings;

  constructor(settings: Settings) {
    super();
    this.#settings = settings;
  }

  async search(objective: Objective, start: number[]): Promise<SearchEnd> {
    const { gradientTolerance, valueTolerance, memory } = this.#settings;
    let here: Probe = { parameters: start, ...(await objective.valueAndGradientAsync(start)) };
    let secants: Secant[] = [];
    for (;;) {
      const feasible = feasibleGradient(objective, here.parameters, here.gradient);
      if (maxNorm(feasible) <= gradientTolerance) return here;
      const direction = newtonDirection(feasible, freeSecants(secants, here.gradient, feasible));
      const negligible = valueTolerance * Math.max(1, Math.abs(here.value));
      const next = await searchLine(objective, here, direction);
      if (!next) {
        if (secants.length === 0) return { ...here, reason: "stalled" };
        // So small a gain is lost in rounding, and the failure says nothing against the estimate.
        if (-dot(feasible, direction) <= negligible) return here;
        secants = [];
        continue;
      }
      objective.endIteration(next.parameters, next.value);
      if (here.value - next.value <= negligible) return next;
      const step = plusScaled(next.parameters, -1, here.parameters);
      secants = [...secants, ...secantOf(step, plusScaled(next.gradient, -1, here.gradient))].slice(-memory);
      here = next;
    }
  }
}
