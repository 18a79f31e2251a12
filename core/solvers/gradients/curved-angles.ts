import type { Vector } from "../../math/vectors.js";
import type { AngleReader } from "./linear-angles.js";

/** No simple share of a period, so that a wave is not sampled only at its zeros. */
const FIRST_STEP = 0.0937;
const MAX_HALVINGS = 36;
/** With four extrapolations the error is of tenth order in the step. */
const MAX_DEPTH = 4;
const GOOD_ERROR = 1e-12;
const WORST_ERROR = 1e-6;

/** Richardson's extrapolation of central differences, as the step is halved. It keeps its most trusted estimate. */
class Extrapolation {
  slope = 0;
  error = Number.POSITIVE_INFINITY;
  isSettled = false;
  #row: number[] = [];

  add(above: number, below: number, width: number): void {
    if (this.isSettled) return;
    const previous = this.#row;
    const row = [(above - below) / width];
    for (let depth = 1; depth <= Math.min(previous.length, MAX_DEPTH); depth++) {
      row.push(row[depth - 1] + (row[depth - 1] - previous[depth - 1]) / (4 ** depth - 1));
    }
    this.#row = row;
    if (previous.length < 2) return;
    const slope = row[row.length - 1];
    const rounding = (Number.EPSILON * (Math.abs(above) + Math.abs(below))) / width;
    const error = Math.abs(slope - previous[previous.length - 1]) + rounding;
    if (error < this.error) [this.slope, this.error] = [slope, error];
    this.isSettled = this.isWithin(GOOD_ERROR) || this.error <= 2 * rounding;
  }

  restart(): void {
    this.#row = [];
  }

  isWithin(share: number): boolean {
    return this.error <= share * Math.max(1, Math.abs(this.slope));
  }
}

/** The derivatives of the angles `sites` by one parameter; undefined if they are not smooth at the point. */
export function curvedSlopes(
  read: AngleReader,
  point: number[],
  parameter: number,
  base: Vector,
  sites: readonly number[],
): number[] | undefined {
  const estimates = sites.map(() => new Extrapolation());
  let wasTraced = false;
  for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
    const step = FIRST_STEP / 2 ** halvings;
    const [high, low] = [point[parameter] + step, point[parameter] - step];
    const [above, below] = [read(point.with(parameter, high)), read(point.with(parameter, low))];
    if (!above || !below) {
      for (const estimate of estimates) estimate.restart();
      continue;
    }
    const isIdle = halvings === 0 && sites.every((site) => above[site] === base[site] && below[site] === base[site]);
    if (isIdle) return sites.map(() => 0);
    for (const [index, site] of sites.entries()) estimates[index].add(above[site], below[site], high - low);
    wasTraced = true;
    if (estimates.every(({ isSettled }) => isSettled)) break;
  }
  const isSmooth = wasTraced && estimates.every((estimate) => estimate.isWithin(WORST_ERROR));
  return isSmooth ? estimates.map(({ slope }) => slope) : undefined;
}
