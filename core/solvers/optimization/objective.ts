import {
  type Job,
  KetworkError,
  runSteps,
  runStepsAsync,
  type Steps,
  showValue,
  throwIfAborted,
} from "../../extension/index.js";
import type { Random } from "../../math/random.js";
import type { Vector } from "../../math/vectors.js";
import { checkVector } from "./check-vector.js";
import type { StopReason } from "./optimizer.js";

export interface Iterate {
  readonly parameters: number[];
  readonly value: number;
}

export interface ValueAndGradient {
  readonly value: number;
  readonly gradient: number[];
}

/** The function that an optimizer is given. It counts evaluations, keeps the best, and enforces the limits. */
export interface Objective {
  /** Infinite where there is no bound. A point outside the bounds is refused. */
  readonly lowerBounds: Vector;
  readonly upperBounds: Vector;
  /** The caller's limit, if there is one. */
  readonly maxIterations: number | undefined;
  readonly maxEvaluations: number;
  /** A search that draws only from this is repeatable by its `seed`. */
  readonly random: Random;
  value(parameters: ArrayLike<number>): number;
  valueAndGradient(parameters: ArrayLike<number>): ValueAndGradient;
  /** The Async forms keep the event loop free. */
  valueAsync(parameters: ArrayLike<number>): Promise<number>;
  valueAndGradientAsync(parameters: ArrayLike<number>): Promise<ValueAndGradient>;
  /** The nearest point within the bounds. */
  clamp(parameters: Vector): number[];
  /** Adds to the history, and counts toward `maxIterations`. */
  endIteration(parameters: ArrayLike<number>, value: number): void;
}

/** What is being minimized. Without `valueAndGradient`, gradients come from central differences. */
export interface Surface {
  value(parameters: number[]): Steps<number>;
  valueAndGradient?(parameters: number[]): Steps<ValueAndGradient>;
}

export interface Limits {
  readonly lowerBounds: Vector;
  readonly upperBounds: Vector;
  readonly maxIterations: number | undefined;
  readonly maxEvaluations: number;
  readonly onIteration?: (iterate: Iterate) => void;
}

/** Near the cube root of the rounding error, where a central difference is most exact. */
const DIFFERENCE_STEP = 6e-6;

export class TrackedObjective implements Objective {
  readonly lowerBounds: Vector;
  readonly upperBounds: Vector;
  readonly maxIterations: number | undefined;
  readonly maxEvaluations: number;
  readonly random: Random;
  readonly history: Iterate[] = [];
  evaluations = 0;
  best?: Iterate;
  /** Set once an evaluation has been refused for a limit. */
  limitReached?: StopReason;
  readonly #surface: Surface;
  readonly #job: Job;
  readonly #onIteration: Limits["onIteration"];

  constructor(surface: Surface, limits: Limits, random: Random, job: Job) {
    this.lowerBounds = limits.lowerBounds;
    this.upperBounds = limits.upperBounds;
    this.maxIterations = limits.maxIterations;
    this.maxEvaluations = limits.maxEvaluations;
    this.random = random;
    this.#surface = surface;
    this.#job = job;
    this.#onIteration = limits.onIteration;
  }

  // These are bound, so that one can be handed to a library as it is.
  readonly value = (parameters: ArrayLike<number>): number => runSteps(this.#value(this.#admit(parameters)));

  readonly valueAndGradient = (parameters: ArrayLike<number>): ValueAndGradient =>
    runSteps(this.#valueAndGradient(this.#admit(parameters)));

  readonly valueAsync = async (parameters: ArrayLike<number>): Promise<number> =>
    runStepsAsync(this.#value(this.#admit(parameters)), this.#job);

  readonly valueAndGradientAsync = async (parameters: ArrayLike<number>): Promise<ValueAndGradient> =>
    runStepsAsync(this.#valueAndGradient(this.#admit(parameters)), this.#job);

  clamp(parameters: Vector): number[] {
    return parameters.map((value, index) =>
      Math.min(Math.max(value, this.lowerBounds[index]), this.upperBounds[index]),
    );
  }

  endIteration(parameters: ArrayLike<number>, value: number): void {
    const iterate = { parameters: Array.from(parameters), value };
    this.history.push(iterate);
    this.#onIteration?.(iterate);
    const byIterations = this.history.length / (this.maxIterations ?? Number.POSITIVE_INFINITY);
    this.#job.onProgress(Math.max(byIterations, this.evaluations / this.maxEvaluations));
  }

  #admit(given: ArrayLike<number>): number[] {
    const point = checkVector(given, "The optimizer's point", this.lowerBounds.length);
    const outside = point.findIndex(
      (value, index) => value < this.lowerBounds[index] || value > this.upperBounds[index],
    );
    if (outside < 0) return point;
    const cause = `The optimizer asked for ${point[outside]} as parameter ${outside}, which is outside its bounds`;
    throw new KetworkError("UNSUPPORTED", `${cause}. Use one that keeps to bounds, or pass objective.clamp(x).`);
  }

  #count(): void {
    throwIfAborted(this.#job.signal);
    if (this.history.length >= (this.maxIterations ?? Number.POSITIVE_INFINITY)) this.limitReached ??= "max-iterations";
    if (this.evaluations >= this.maxEvaluations) this.limitReached ??= "max-evaluations";
    if (this.limitReached) throw new KetworkError("LIMIT_EXCEEDED", `The search is over: ${this.limitReached}.`);
    this.evaluations++;
  }

  #note(parameters: number[], value: number): number {
    if (!Number.isFinite(value)) {
      const shown = parameters.slice(0, 8).join(", ") + (parameters.length > 8 ? ", ..." : "");
      const cause = `The function to minimize must give a finite number, but gave ${showValue(value)} at [${shown}]`;
      throw new KetworkError("INVALID_ARGUMENT", `${cause}. Bounds can keep the search where it is defined.`);
    }
    if (!this.best || value < this.best.value) this.best = { parameters, value };
    return value;
  }

  *#value(point: number[]): Steps<number> {
    this.#count();
    return this.#note(point, yield* this.#surface.value(point.slice()));
  }

  *#valueAndGradient(point: number[]): Steps<ValueAndGradient> {
    if (!this.#surface.valueAndGradient) {
      return { value: yield* this.#value(point), gradient: yield* this.#differences(point) };
    }
    this.#count();
    const { value, gradient } = yield* this.#surface.valueAndGradient(point.slice());
    return { value: this.#note(point, value), gradient: checkVector(gradient, "The gradient", point.length) };
  }

  *#differences(point: number[]): Steps<number[]> {
    const gradient: number[] = [];
    for (const [index, centre] of point.entries()) {
      const step = DIFFERENCE_STEP * Math.max(1, Math.abs(centre));
      const above = Math.min(centre + step, this.upperBounds[index]);
      const below = Math.max(centre - step, this.lowerBounds[index]);
      const rise = (yield* this.#value(point.with(index, above))) - (yield* this.#value(point.with(index, below)));
      gradient.push(rise / (above - below));
    }
    return gradient;
  }
}
