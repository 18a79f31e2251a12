import type { Circuit } from "../circuits/circuit.js";
import { type Outline, outlineOf } from "../circuits/kernels/kernel.js";
import { KetworkError, type Resolved, type Runtime, type Steps } from "../extension/index.js";
import type { Ansatz } from "./ansatz/ansatz.js";
import type { Estimate, Estimator } from "./estimator.js";
import { AngleMap } from "./gradients/angle-map.js";
import { type AngleSite, shifted, type VariedAngle } from "./gradients/angles.js";
import { type Gradient, type GradientChoice, type GradientPoint, gradients } from "./gradients/gradient.js";
import { withSingleAngles } from "./gradients/single-angles.js";
import { checkVector } from "./optimization/check-vector.js";
import type { Surface, ValueAndGradient } from "./optimization/objective.js";

/** One run of the ansatz. */
export interface Evaluation extends Estimate {
  /** "gradient" for one that served only a gradient. */
  readonly type: "function" | "gradient";
  /** For a shifted gate, those of the point whose gradient was wanted. */
  readonly parameters: readonly number[];
}

class Point implements GradientPoint {
  readonly outline: Outline;
  readonly #landscape: Landscape;
  #energy?: number;
  #angles?: readonly VariedAngle[] | string;

  constructor(
    landscape: Landscape,
    readonly parameters: number[],
    outline?: Outline,
  ) {
    this.#landscape = landscape;
    this.outline = outline ?? outlineOf(landscape.ansatz(parameters.slice()));
  }

  get shots(): number | undefined {
    return this.#landscape.estimator.shots;
  }

  *energy(): Steps<number> {
    this.#energy ??= yield* this.#landscape.evaluate("function", this.parameters, this.outline);
    return this.#energy;
  }

  energyAt(given: readonly number[]): Steps<number> {
    const parameters = checkVector(given, "The gradient's point", this.parameters.length);
    return this.#landscape.evaluate("gradient", parameters, outlineOf(this.#landscape.ansatz(parameters.slice())));
  }

  energyShifted(site: AngleSite, shift: number): Steps<number> {
    return this.#landscape.evaluate("gradient", this.parameters, { circuit: shifted(this.circuit(), site, shift) });
  }

  circuit(): Circuit {
    if (this.outline.liveKernel) this.angles();
    return this.outline.circuit;
  }

  /** The varied angles, or why there are none to be had. */
  findAngles(): readonly VariedAngle[] | string {
    const { circuit, liveKernel } = this.outline;
    this.#angles ??= liveKernel ? "it calls k.measure" : this.#landscape.angleMap.at(this.parameters, circuit);
    return this.#angles;
  }

  angles(): readonly VariedAngle[] {
    const angles = this.findAngles();
    if (typeof angles !== "string") return angles;
    const cure = 'Use the gradient "central-difference".';
    const message = `The ansatz cannot be differentiated gate by gate: ${angles}. ${cure}`;
    throw new KetworkError("UNSUPPORTED", message);
  }

  *adjoint(): Steps<Float64Array> {
    const { estimator, evaluations } = this.#landscape;
    const refusal = estimator.adjointRefusal(this.outline);
    if (refusal !== undefined) {
      throw new KetworkError(
        "UNSUPPORTED",
        `Cannot use the adjoint method: ${refusal}. Use the gradient "parameter-shift".`,
      );
    }
    const { circuit, owners } = withSingleAngles(this.circuit(), this.angles());
    const { expectation, derivatives } = yield* estimator.differentiate(circuit, owners);
    evaluations.push({ type: "function", parameters: this.parameters, energy: expectation });
    this.#energy = expectation;
    return derivatives;
  }
}

/** The energy as a function of an ansatz's parameters, with a record of every evaluation. */
export class Landscape implements Surface {
  readonly evaluations: Evaluation[] = [];
  readonly angleMap: AngleMap;
  readonly #start: Point;
  readonly #runtime?: Runtime;
  #gradient?: Resolved<Gradient>;

  constructor(
    readonly ansatz: Ansatz,
    readonly estimator: Estimator,
    start: { readonly parameters: number[]; readonly outline?: Outline },
    { gradient, runtime }: { readonly gradient?: GradientChoice; readonly runtime?: Runtime },
  ) {
    this.angleMap = new AngleMap(ansatz);
    this.#start = new Point(this, start.parameters, start.outline);
    this.#runtime = runtime;
    if (gradient !== undefined) this.#gradient = gradients.in(runtime).resolve(gradient);
  }

  /** Undefined if none was named or needed. */
  get gradientName(): string | undefined {
    return this.#gradient?.name;
  }

  /** The best gradient that this ansatz and backend allow. */
  defaultGradient(): "adjoint" | "parameter-shift" | "central-difference" {
    if (typeof this.#start.findAngles() === "string") return "central-difference";
    return this.estimator.adjointRefusal(this.#start.outline) === undefined ? "adjoint" : "parameter-shift";
  }

  value(parameters: number[]): Steps<number> {
    return this.#pointAt(parameters).energy();
  }

  *valueAndGradient(parameters: number[]): Steps<ValueAndGradient> {
    this.#gradient ??= gradients.in(this.#runtime).resolve(this.defaultGradient());
    const point = this.#pointAt(parameters);
    const found = yield* this.#gradient.instance.compute(point);
    const gradient = checkVector(found, `The result of the gradient "${this.#gradient.name}"`, parameters.length);
    return { value: yield* point.energy(), gradient };
  }

  *evaluate(type: Evaluation["type"], parameters: readonly number[], outline: Outline): Steps<number> {
    const estimate = yield* this.estimator.estimate(outline);
    this.evaluations.push({ type, parameters, ...estimate });
    return estimate.energy;
  }

  dispose(): void {
    this.#gradient?.release();
  }

  #pointAt(parameters: number[]): Point {
    const start = this.#start;
    const isFirst = this.evaluations.length === 0 && parameters.every((value, at) => value === start.parameters[at]);
    return isFirst ? start : new Point(this, parameters);
  }
}
