import type { Precision } from "../../math/precision.js";
import type { Arithmetic, ErrorScale, OdeState } from "../engine.js";
import type { OdeSystem } from "./integrator.js";

/** The right-hand side, and where it is computed. */
export interface Equation {
  readonly workspace: Arithmetic;
  readonly precision: Precision;
  readonly isConstant: boolean;
  derivative(out: OdeState, time: number, state: OdeState): void;
  /** Runs the workspace's queue, and gives its results. */
  read(): Promise<Float64Array>;
}

/** An equation as an integrator sees it. */
export class EquationSystem implements OdeSystem {
  readonly isConstant: boolean;
  readonly precision: Precision;
  evaluations = 0;
  readonly #equation: Equation;
  readonly #workspace: Arithmetic;
  readonly #pool: OdeState[] = [];
  #lent = 0;
  #earliest = Number.NEGATIVE_INFINITY;
  #latest = Number.POSITIVE_INFINITY;

  constructor(equation: Equation) {
    this.isConstant = equation.isConstant;
    this.precision = equation.precision;
    this.#equation = equation;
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
    this.evaluations++;
    this.#equation.derivative(out, Math.min(Math.max(time, this.#earliest), this.#latest), state);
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

  read(): Promise<Float64Array> {
    return this.#equation.read();
  }
}
