import { type Choice, defineExtensionPoint } from "../../extension/index.js";
import type { Precision } from "../../math/precision.js";
import type { ErrorScale, OdeState } from "../engine.js";

/**
 * The linear equation y' = L(t) y, on states that stay in the engine's memory. To an integrator they are real vectors.
 * Calls only queue their work, and `read` runs it all at once, so a step should read as seldom as it can.
 */
export interface OdeSystem {
  /** Whether L is the same at all times. */
  readonly isConstant: boolean;
  readonly precision: Precision;
  /** A state with any contents. It is freed with the stepper. */
  allocate(): OdeState;
  /** `out` becomes L(time) `state`. They must be different states. */
  derivative(out: OdeState, time: number, state: OdeState): void;
  /** `out` becomes the sum of `weights[n] * states[n]`, in one pass. It may be one of them. */
  combine(out: OdeState, weights: ArrayLike<number>, states: readonly OdeState[]): void;
  /** Exchanges the contents of two states, at no cost. */
  swap(first: OdeState, second: OdeState): void;
  /** Queues an inner product, and returns the place that it will have in the next `read`. */
  measureDot(left: OdeState, right: OdeState): number;
  /** The same for the root mean square of a combination, as scaled. At most 1 means within the tolerances. */
  measureError(weights: ArrayLike<number>, states: readonly OdeState[], scale: ErrorScale): number;
  /** Runs what is queued. The measurements are valid until the next call. */
  read(): Promise<Float64Array>;
}

/**
 * Takes one step: moves `state` on from `time`, at most to `limit`, and returns the time reached. Each call continues
 * from where the last one ended, so a stepper may keep a history.
 */
export type Stepper = (state: OdeState, time: number, limit: number) => number | Promise<number>;

/** A method of integration. It keeps nothing of a run, since all members of a batch share it. */
export abstract class Integrator {
  /** Halving the step divides the error by 2 to this power. Infinity for a method that is exact but for a tolerance. */
  abstract readonly order: number;
  /** No `limit` lies further ahead than this, or past the next time of the schedule. */
  readonly maxStep: number;

  constructor({ maxStep = Number.POSITIVE_INFINITY }: { readonly maxStep?: number } = {}) {
    this.maxStep = maxStep;
  }

  /** Called at the start of a run, and again whenever the state or the equation has jumped. */
  abstract start(system: OdeSystem): Stepper;
}

/** Each integrator's options, by its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it
export interface IntegratorOptions {}

export type IntegratorChoice = Choice<Integrator, IntegratorOptions>;

export const integrators = defineExtensionPoint<Integrator, [], IntegratorOptions>({
  name: "integrators",
  noun: "integrator",
  isInstance: (value) => value instanceof Integrator,
});
