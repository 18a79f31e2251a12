import { KetworkError, showValue } from "../../extension/index.js";
import type { OdeState } from "../engine.js";
import type { Integrator, Stepper } from "./integrator.js";
import { type Equation, EquationSystem } from "./system.js";

/** In nanoseconds. An integrator that never reads would otherwise queue its whole run. */
const LONGEST_QUEUE = 5e5;

/**
 * The first of equal steps, none longer than `longest`, that lead from `time` to `end`; as the time that it reaches.
 */
export function evenStep(time: number, end: number, longest: number): number {
  // The allowance keeps rounding from adding a step.
  const count = Math.ceil((end - time) / longest - 1e-6);
  return count <= 1 ? end : time + (end - time) / count;
}

export function stepCollapsed(time: number, step: number): KetworkError {
  const cure = "Look for a singularity there, list jumps in `breakpoints`, or loosen `rtol` and `atol`.";
  return new KetworkError("NOT_CONVERGED", `The step size collapsed to ${step} at t = ${time}. ${cure}`);
}

/** Times this close to a breakpoint count as lying on it. */
const marginOf = (breakpoint: number): number => 8 * Number.EPSILON * Math.abs(breakpoint) + 1e-300;

/** Drives an integrator. No step crosses a breakpoint, and the equation is never evaluated on its far side. */
export class Propagator {
  readonly system: EquationSystem;
  readonly #equation: Equation;
  readonly #integrator: Integrator;
  readonly #breakpoints: readonly number[];
  #stepper?: Stepper;
  #nextBreakpoint = Number.POSITIVE_INFINITY;

  constructor(equation: Equation, integrator: Integrator, breakpoints: readonly number[]) {
    this.system = new EquationSystem(equation);
    this.#equation = equation;
    this.#integrator = integrator;
    this.#breakpoints = breakpoints.toSorted((a, b) => a - b);
  }

  /** Call it when the next step will not continue from the last. */
  restart(): void {
    this.#stepper = undefined;
  }

  /**
   * Moves `state` from `start` to `end`. It stops early, and returns the time, after a step at which `stops` says so.
   */
  async advance(
    state: OdeState,
    start: number,
    end: number,
    stops?: (time: number) => boolean | Promise<boolean>,
  ): Promise<number> {
    let time = start;
    while (time < end) {
      const stepper = this.#stepper ?? this.#start(time);
      const breakpoint = this.#nextBreakpoint;
      const isBefore = breakpoint + marginOf(breakpoint) < end;
      const limit = evenStep(time, isBefore ? breakpoint : end, this.#integrator.maxStep);
      if (!(limit > time)) throw stepCollapsed(time, this.#integrator.maxStep);
      const outcome = stepper(state, time, limit);
      const reached = typeof outcome === "number" ? outcome : await outcome;
      if (!(reached > time && reached <= limit)) {
        const message = `A step from t = ${time} must end by ${limit}, but the integrator gave ${showValue(reached)}.`;
        throw new KetworkError("INVALID_PLUGIN", message);
      }
      time = reached;
      if (time >= breakpoint - marginOf(breakpoint)) this.restart();
      if (this.#equation.workspace.queuedCost > LONGEST_QUEUE) await this.system.read();
      const verdict = stops?.(time);
      if (verdict && (await verdict)) break;
    }
    return time;
  }

  #start(time: number): Stepper {
    const last = this.#breakpoints.findLast((point) => point - marginOf(point) <= time);
    const next = this.#breakpoints.find((point) => point - marginOf(point) > time);
    const earliest = last === undefined ? Number.NEGATIVE_INFINITY : last + marginOf(last);
    this.#nextBreakpoint = next ?? Number.POSITIVE_INFINITY;
    this.system.reset(earliest, next === undefined ? Number.POSITIVE_INFINITY : next - marginOf(next));
    this.#stepper = this.#integrator.start(this.system);
    return this.#stepper;
  }
}
