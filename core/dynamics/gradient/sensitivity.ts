import { parametersRead } from "../../operators/callbacks.js";
import { matrixFactor, type ParameterValues } from "../../operators/factors.js";
import { builtInSource } from "../../operators/sources.js";
import type { Term } from "../../operators/terms.js";
import type { Action } from "../action/action.js";
import type { SlottedPart } from "../action/kronecker.js";
import type { Arithmetic, OdeState } from "../engine.js";
import { matrixDerivative, scalarDerivatives } from "./derivatives.js";

/** The product rule, over the matrices of a sum. */
function differentiate(terms: readonly Term[], name: string): Term[] {
  return terms.flatMap((term) =>
    (term.tail ?? []).flatMap((factor, place, tail) => {
      if (factor.kind === "scalar" || builtInSource(factor.source.name)) return [];
      const derivative = matrixFactor(matrixDerivative(factor.source, name), factor.modes, factor.isAdjoint);
      return { ...term, tail: tail.with(place, derivative) };
    }),
  );
}

function differentiatePart(part: SlottedPart, name: string): SlottedPart[] {
  const halves = [
    { ...part, left: differentiate(part.left, name) },
    { ...part, right: differentiate(part.right, name) },
  ];
  return halves.filter(({ left, right }) => left.length > 0 && right.length > 0);
}

/** A queued inner product with the adjoint state, the squared norm of its other side, and what it counts toward. */
interface Overlap {
  readonly place: number;
  readonly normPlace: number;
  readonly shares: readonly (readonly [parameter: number, weight: number])[];
}

export interface SensitivityValues {
  /** By parameter. */
  readonly derivatives: Float64Array;
  /** What each would be if its states were parallel: the scale of its rounding. */
  readonly bounds: Float64Array;
}

/** The derivatives of Re <adjoint, S state> for the parameters of S. Scalars cost the same however many those are. */
export class Sensitivity {
  readonly #workspace: Arithmetic;
  readonly #action: Action;
  readonly #names: readonly string[];
  readonly #numbers: Map<string, number>;
  /** By parameter. */
  readonly #matrixParts: SlottedPart[][];

  constructor(workspace: Arithmetic, action: Action, names: readonly string[]) {
    this.#workspace = workspace;
    this.#action = action;
    this.#names = names;
    this.#numbers = new Map(names.map((name, n) => [name, n]));
    this.#matrixParts = names.map((name) => action.movingParts.flatMap((part) => differentiatePart(part, name)));
  }

  /** Queues the work, and returns the function that reads the answer from the next results. */
  measure(
    adjoint: OdeState,
    state: OdeState,
    values: ParameterValues,
    scratch: OdeState,
  ): (results: Float64Array) => SensitivityValues {
    const [workspace, action] = [this.#workspace, this.#action];
    const overlaps: Overlap[] = [];
    const measureScratch = (shares: Overlap["shares"]) => {
      overlaps.push({
        place: workspace.measureDot(adjoint, scratch),
        normPlace: workspace.measureDot(scratch, scratch),
        shares,
      });
    };
    const slots = action.coefficients.at(values);
    for (const [number, source] of action.coefficients.sources.entries()) {
      const read = source.gradient ? this.#names : [...parametersRead(source.value, values)];
      const names = read.filter((name) => this.#numbers.has(name));
      const derivatives = scalarDerivatives(source, values, names);
      for (const part of ["re", "im"] as const) {
        const shares = names.map((name, n) => [this.#numbers.get(name) as number, derivatives[n][part]] as const);
        if (shares.every(([, weight]) => weight === 0)) continue;
        const variation = action.coefficients.variation(number, Number(part === "re"), Number(part === "im"));
        action.applyWith(scratch, state, values, variation, false);
        measureScratch(shares);
      }
    }
    for (const [parameter, parts] of this.#matrixParts.entries()) {
      if (parts.length === 0) continue;
      action.applyParts(scratch, state, parts, values, slots, false);
      measureScratch([[parameter, 1]]);
    }
    const adjointNorm = workspace.measureDot(adjoint, adjoint);
    return (results) => this.#collect(overlaps, results, results[adjointNorm]);
  }

  #collect(overlaps: readonly Overlap[], results: Float64Array, squaredNorm: number): SensitivityValues {
    const derivatives = new Float64Array(this.#names.length);
    const bounds = new Float64Array(this.#names.length);
    for (const { place, normPlace, shares } of overlaps) {
      for (const [parameter, weight] of shares) {
        derivatives[parameter] += weight * results[place];
        bounds[parameter] += Math.abs(weight) * Math.sqrt(squaredNorm * results[normPlace]);
      }
    }
    return { derivatives, bounds };
  }
}
