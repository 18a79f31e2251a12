import type { Precision } from "../../math/precision.js";
import type { ParameterValues } from "../../operators/factors.js";
import type { Action } from "../action/action.js";
import type { Arithmetic, ErrorScale, OdeState } from "../engine.js";
import type { ParameterClock } from "../schedule.js";
import type { OdeSystem } from "./integrator.js";

/** The right-hand side, and where it is computed. */
export interface Equation {
  readonly workspace: Arithmetic;
  readonly action: Action;
  readonly clock: ParameterClock;
  /** With -1, the equation's time is minus the clock's. */
  readonly direction: 1 | -1;
  readonly precision: Precision;
  readonly isConstant: boolean;
  /** Runs the workspace's queue, and gives its results. */
  flush(): Float64Array | Promise<Float64Array>;
}

/** An equation as an integrator sees it. */
export class EquationSystem implements OdeSystem {
  readonly isConstant: boolean;
  readonly precision: Precision;
  evaluations = 0;
  readonly equation: Equation;
  readonly #workspace: Arithmetic;
  readonly #pool: OdeState[] = [];
  #lent = 0;
  #earliest = Number.NEGATIVE_INFINITY;
  #latest = Number.POSITIVE_INFINITY;

  constructor(equation: Equation) {
    this.isConstant = equation.isConstant;
    this.precision = equation.precision;
    this.equation = equation;
    this.#workspace = equation.workspace;
  }

  /** Takes back every state that was allocated, and keeps the times of evaluations within these bounds from now on. */
  reset(earliest: number, latest: number): void {
    this.#lent = 0;
    this.#earliest = earliest;
    this.#latest = latest;
  }

  allocate(): OdeState {
    if (this.#lent === this.#pool.length) this.#pool.push(this.#workspace.allocate());
    return this.#pool[this.#lent++];
  }

  derivative(out: OdeState, time: number, state: OdeState): void {
    this.equation.action.apply(out, state, this.evaluationAt(time));
  }

  /** Counts one evaluation, and gives its parameters. */
  evaluationAt(time: number): ParameterValues {
    const { clock, direction } = this.equation;
    let bounded = time;
    if (time < this.#earliest) bounded = this.#earliest;
    if (bounded > this.#latest) bounded = this.#latest;
    this.evaluations++;
    return clock.at(direction === 1 ? bounded : -bounded);
  }

  combine(out: OdeState, weights: ArrayLike<number>, states: readonly OdeState[]): void {
    this.#workspace.combine(out, weights, states);
  }

  swap(first: OdeState, second: OdeState): void {
    const { id } = first;
    first.id = second.id;
    second.id = id;
  }

  measureDot(left: OdeState, right: OdeState): number {
    return this.#workspace.measureDot(left, right);
  }

  measureError(weights: ArrayLike<number>, states: readonly OdeState[], scale: ErrorScale): number {
    return this.#workspace.measureError(weights, states, scale);
  }

  async read(): Promise<Float64Array> {
    return this.equation.flush();
  }
}
