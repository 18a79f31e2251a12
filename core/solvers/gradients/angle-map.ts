import type { Circuit } from "../../circuits/circuit.js";
import { plusScaled } from "../../math/vectors.js";
import { type Ansatz, knownAngles, tryTrace } from "../ansatz/ansatz.js";
import { type AngleSite, readAngles, sameShape, sitesOf, type VariedAngle } from "./angles.js";
import { curvedSlopes } from "./curved-angles.js";
import { type AngleReader, findLinearAngles, isOnLine, type Slopes } from "./linear-angles.js";

/** What tracing around one point has shown. */
interface Survey {
  readonly point: number[];
  readonly circuit: Circuit;
  readonly sites: readonly AngleSite[];
  readonly base: readonly number[];
  /** For each site; undefined if its angle is not linear. */
  readonly lines: readonly (Slopes | undefined)[];
  readonly read: AngleReader;
}

function survey(ansatz: Ansatz, point: number[], circuit: Circuit): Survey {
  const sites = sitesOf(circuit);
  const base = readAngles(circuit, sites);
  const read: AngleReader = (parameters) => {
    const traced = tryTrace(ansatz, parameters);
    return traced && sameShape(circuit, traced) ? readAngles(traced, sites) : undefined;
  };
  return { point, circuit, sites, base, lines: findLinearAngles(read, point, base), read };
}

function stillHolds(known: Survey, point: number[], circuit: Circuit): boolean {
  if (!sameShape(known.circuit, circuit)) return false;
  const step = plusScaled(point, -1, known.point);
  const angles = readAngles(circuit, known.sites);
  return known.lines.every((slopes, site) => !slopes || isOnLine(slopes, known.base[site], step, point, angles[site]));
}

/** Finds how a circuit's angles follow from the parameters, by tracing alone. Linear ones are found once. */
export class AngleMap {
  readonly #ansatz: Ansatz;
  #survey?: Survey;

  constructor(ansatz: Ansatz) {
    this.#ansatz = ansatz;
  }

  /** The angles that vary at `point`, where the ansatz gives `circuit`; or else why there is no such map. */
  at(point: number[], circuit: Circuit): readonly VariedAngle[] | string {
    const given = knownAngles(this.#ansatz);
    if (given) return given;
    if (!this.#survey || !stillHolds(this.#survey, point, circuit)) {
      this.#survey = survey(this.#ansatz, point, circuit);
    }
    const { sites, lines, read } = this.#survey;
    const slopes = lines.map((line) => line ?? []);
    const curved = [...lines.keys()].filter((site) => !lines[site]);
    if (curved.length > 0 || sites.length === 0) {
      const angles = readAngles(circuit, sites);
      for (const parameter of point.keys()) {
        const found = curvedSlopes(read, point, parameter, angles, curved);
        if (!found) return `parameter ${parameter} changes more than angles, or makes one jump`;
        for (const [index, site] of curved.entries()) {
          if (found[index] !== 0) slopes[site] = [...slopes[site], { parameter, slope: found[index] }];
        }
      }
    }
    return sites.map((site, index) => ({ ...site, slopes: slopes[index] })).filter((angle) => angle.slopes.length > 0);
  }
}
