import { plusScaled } from "../../../core/math/index.js";
import type { Objective, ValueAndGradient } from "../../../core/solvers/index.js";

export interface Probe extends ValueAndGradient {
  readonly parameters: number[];
}

/** A probe at `distance` along the path, and the slope there. */
interface Station extends Probe {
  readonly distance: number;
  readonly slope: number;
}

/** The strong Wolfe conditions: the share of the first slope that a step must realize, and that may be left. */
const SUFFICIENT_DECREASE = 1e-4;
const CURVATURE = 0.9;
const MAX_PROBES = 20;

/** The path bends at a bound: a parameter that has reached one moves no further. */
function stationAt(objective: Objective, probe: Probe, direction: number[], distance: number): Station {
  let slope = 0;
  for (let index = 0; index < direction.length; index++) {
    const wall = direction[index] > 0 ? objective.upperBounds[index] : objective.lowerBounds[index];
    if (probe.parameters[index] !== wall) slope += probe.gradient[index] * direction[index];
  }
  return { ...probe, distance, slope };
}

/** The minimum of the cubic with both values and slopes; NaN if it has none. */
function cubicMinimum(first: Station, second: Station): number {
  const span = second.distance - first.distance;
  const bend = first.slope + second.slope - (3 * (second.value - first.value)) / span;
  const root = Math.sign(span) * Math.sqrt(bend * bend - first.slope * second.slope);
  return second.distance - (span * (second.slope + root - bend)) / (second.slope - first.slope + 2 * root);
}

function between(best: Station, other: Station): number {
  const span = other.distance - best.distance;
  const share = (cubicMinimum(best, other) - best.distance) / span;
  return best.distance + span * (Number.isNaN(share) ? 0.5 : Math.min(Math.max(share, 0.02), 0.8));
}

function beyond(previous: Station, best: Station): number {
  const guess = cubicMinimum(previous, best);
  return guess > best.distance ? Math.min(Math.max(guess, 2 * best.distance), 10 * best.distance) : 4 * best.distance;
}

/** A point that meets the strong Wolfe conditions; failing that the lowest found, and undefined if none is lower. */
export async function searchLine(objective: Objective, from: Probe, direction: number[]): Promise<Probe | undefined> {
  const origin = stationAt(objective, from, direction, 0);
  if (!(origin.slope < 0)) return undefined;
  let best = origin;
  /** Once it is set, a minimum lies between it and `best`. */
  let other: Station | undefined;
  let distance = 1;
  for (let probes = 0; probes < MAX_PROBES; probes++) {
    const parameters = objective.clamp(plusScaled(from.parameters, distance, direction));
    const probe = { parameters, ...(await objective.valueAndGradientAsync(parameters)) };
    const station = stationAt(objective, probe, direction, distance);
    const previous = best;
    if (station.value > origin.value + SUFFICIENT_DECREASE * distance * origin.slope || station.value >= best.value) {
      other = station;
    } else {
      if (Math.abs(station.slope) <= -CURVATURE * origin.slope) return station;
      if (station.slope * (station.distance - best.distance) > 0) other = best;
      best = station;
    }
    distance = other ? between(best, other) : beyond(previous, best);
    const possibleGain = Math.abs((distance - best.distance) * origin.slope);
    if (possibleGain <= Number.EPSILON * Math.abs(origin.value)) break;
  }
  return best === origin ? undefined : best;
}
