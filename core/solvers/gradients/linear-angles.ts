import { Random } from "../../math/random.js";
import { plusScaled, type Vector } from "../../math/vectors.js";
import type { VariedAngle } from "./angles.js";

/** The angles at some parameters; undefined where the ansatz fails or has another shape. */
export type AngleReader = (parameters: number[]) => number[] | undefined;

export type Slopes = VariedAngle["slopes"];

/** Some tens of roundings, and far below the 1e-10 that the map is good to. */
const TOLERANCE = 1e-13;

/** Whether the line through `base` with these slopes gives `angle` after `step`. `sizes` are the parameters. */
export function isOnLine(slopes: Slopes, base: number, step: Vector, sizes: Vector, angle: number): boolean {
  let miss = base - angle;
  let scale = Math.abs(base) + Math.abs(angle);
  for (const { parameter, slope } of slopes) {
    miss += slope * step[parameter];
    scale += Math.abs(slope) * (1 + Math.abs(step[parameter]) + Math.abs(sizes[parameter]));
  }
  return Math.abs(miss) <= TOLERANCE * scale;
}

/** One trace for each parameter, for angles that may mix several. */
function secantSlopes(read: AngleReader, point: number[], base: Vector, wanted: number[], steps: Vector): Slopes[] {
  const found = wanted.map((): Slopes[number][] => []);
  for (const [parameter, step] of steps.entries()) {
    const angles = read(point.with(parameter, point[parameter] + step)) ?? base;
    for (const [index, site] of wanted.entries()) {
      if (angles[site] !== base[site]) found[index].push({ parameter, slope: (angles[site] - base[site]) / step });
    }
  }
  return found;
}

/**
 * The slopes of each angle that is linear in the parameters, and undefined for the others.
 *
 * Most angles follow one parameter, and three traces find them all. The second moves parameter `n` by 1 + n / count
 * times as much as the first, so the ratio of an angle's two changes tells `n`; the third checks the guess.
 */
export function findLinearAngles(read: AngleReader, point: number[], base: Vector): (Slopes | undefined)[] {
  const random = new Random(0);
  const first = point.map(() => 0.3 + 0.3 * random.uniform());
  const second = first.map((step, parameter) => step * (1 + parameter / point.length));
  const steps = [first, second, point.map(() => -0.3 - 0.3 * random.uniform())];
  const probes = steps.map((step) => read(plusScaled(point, 1, step)) ?? []);
  if (probes.some((angles) => angles.length < base.length)) return base.map(() => undefined);

  const checked = (slopes: Slopes, site: number): Slopes | undefined =>
    steps.every((step, probe) => isOnLine(slopes, base[site], step, point, probes[probe][site])) ? slopes : undefined;
  const lines = base.map((angle, site) => {
    const change = probes[0][site] - angle;
    if (change === 0) return checked([], site);
    const parameter = Math.round(((probes[1][site] - angle) / change - 1) * point.length);
    return parameter in point ? checked([{ parameter, slope: change / first[parameter] }], site) : undefined;
  });

  const mixed = [...lines.keys()].filter((site) => !lines[site]);
  if (mixed.length === 0) return lines;
  for (const [index, slopes] of secantSlopes(read, point, base, mixed, first).entries()) {
    lines[mixed[index]] = checked(slopes, mixed[index]);
  }
  return lines;
}
