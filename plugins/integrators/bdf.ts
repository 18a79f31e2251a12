import { Arnoldi, gmres, Integrator, type OdeState, type OdeSystem, type Stepper } from "../../core/dynamics/index.js";
import { distanceProduct, History, interpolationWeights } from "./history.js";
import { type AdaptiveSettings, StepControl, type Tolerances, timeScale, tolerancesFor } from "./step-control.js";

/** The higher orders are unstable where each step is much longer than the last. */
const MAX_GROWTH = 1.25;
const MAX_KRYLOV_SIZE = 24;
/** The share of the tolerance that the linear solver may use up. */
const SOLVER_SHARE = 0.02;

export interface BdfSettings extends AdaptiveSettings {
  readonly order: number;
}

/** The weight of the new state in the slope, at 1, of the polynomial through it and the states at `nodes`. */
const leadingWeight = (nodes: readonly number[]): number => nodes.reduce((sum, node) => sum + 1 / (1 - node), 0);

/** The weights, of the new state and then the old ones, of the error that `order` makes: a divided difference. */
function errorWeights(nodes: readonly number[], order: number): number[] {
  const used = nodes.slice(0, order);
  const all = [1, ...nodes.slice(0, order + 1)];
  const scale = distanceProduct(used, 1) / leadingWeight(used);
  return all.map((node, n) => scale / distanceProduct(all, node, n));
}

class BdfRun {
  readonly #system: OdeSystem;
  readonly #tolerances: Tolerances;
  readonly #maxOrder: number;
  readonly #states: History;
  readonly #arnoldi: Arnoldi;
  readonly #next: OdeState;
  readonly #residual: OdeState;
  #control?: StepControl;
  #order = 1;
  #stepsAtOrder = 0;

  constructor(system: OdeSystem, settings: BdfSettings) {
    this.#system = system;
    this.#tolerances = tolerancesFor(system, settings);
    this.#maxOrder = settings.order;
    this.#states = new History(system, settings.order + 1);
    this.#arnoldi = new Arnoldi(system);
    this.#next = system.allocate();
    this.#residual = system.allocate();
  }

  async step(state: OdeState, time: number, limit: number): Promise<number> {
    const isFirst = !this.#control;
    this.#control ??= await this.#begin(state, time);
    while (true) {
      const end = this.#control.end(time, limit);
      if (isFirst) this.#inventPast(state, time, end - time);
      const nodes = this.#states.nodes(time, end - time);
      const isSolved = await this.#solve(nodes, end, end - time);
      const [lower, error, higher] = isSolved ? await this.#errors(nodes, state) : [0, Number.NaN, 0];
      if (!this.#control.judge(time, end - time, error, this.#order + 1)) continue;
      this.#chooseOrder(lower, error, higher);
      this.#system.combine(state, [1], [this.#next]);
      this.#system.swap(this.#states.push(end), this.#next);
      return end;
    }
  }

  async #begin(state: OdeState, time: number): Promise<StepControl> {
    const system = this.#system;
    system.derivative(this.#states.push(time), time, state);
    system.combine(this.#states.push(time), [1], [state]);
    const firstStep = Math.sqrt(this.#tolerances.rtol) * (await timeScale(system, state, this.#states.values[1]));
    return new StepControl(firstStep, MAX_GROWTH, true);
  }

  /** A point one step back along the tangent gives the first step its prediction and its error estimate. */
  #inventPast(state: OdeState, time: number, step: number): void {
    const past = this.#states.values[1];
    this.#states.times[1] = time - step;
    this.#system.derivative(past, time, state);
    this.#system.combine(past, [1, -step], [state, past]);
  }

  /** The equation is linear, so one linear solve corrects the prediction: (1 - γL) next = a sum of old states. */
  async #solve(nodes: readonly number[], end: number, step: number): Promise<boolean> {
    const [system, next, residual] = [this.#system, this.#next, this.#residual];
    const used = nodes.slice(0, this.#order);
    const leading = leadingWeight(used);
    const known = interpolationWeights(used, 1).map((weight, n) => weight / (1 - used[n]) / leading);
    const gamma = step / leading;
    system.combine(next, interpolationWeights(nodes.slice(0, this.#order + 1), 1), this.#states.values);
    system.derivative(residual, end, next);
    system.combine(residual, [gamma, -1, ...known], [residual, next, ...this.#states.values]);
    const place = system.measureError([1], [residual], { before: next, after: next, ...this.#tolerances });
    const needed = SOLVER_SHARE / (await system.read())[place];
    const { weights, reduction } = await gmres(this.#arnoldi, {
      time: end,
      shift: 1,
      scale: -gamma,
      rightSide: residual,
      reduction: Math.min(needed, 1e-3),
      maxSize: MAX_KRYLOV_SIZE,
    });
    system.combine(next, [1, ...weights], [next, ...this.#arnoldi.basis]);
    return reduction <= needed;
  }

  /** At one order lower, at this one and at one higher; infinite where that order is not to be had. */
  async #errors(nodes: readonly number[], before: OdeState): Promise<number[]> {
    const scale = { before, after: this.#next, ...this.#tolerances };
    const points = [this.#next, ...this.#states.values];
    const places = [this.#order - 1, this.#order, this.#order + 1].map((order) => {
      const isPossible = order >= 1 && order <= this.#maxOrder && order < nodes.length;
      return isPossible ? this.#system.measureError(errorWeights(nodes, order), points, scale) : -1;
    });
    const results = await this.#system.read();
    return places.map((place) => (place < 0 ? Number.POSITIVE_INFINITY : results[place]));
  }

  /** Differences that fall with their order show a smooth solution; where they do not, the order is unstable. */
  #chooseOrder(lower: number, error: number, higher: number): void {
    if (++this.#stepsAtOrder <= this.#order) return;
    const change = lower < error ? -1 : Number(higher < error);
    this.#order += change;
    if (change !== 0) this.#stepsAtOrder = 0;
  }
}

/** Backward differentiation with variable step and order. It solves by GMRES, so it needs no matrix. */
export class Bdf extends Integrator {
  readonly order: number;
  readonly #settings: BdfSettings;

  constructor(settings: BdfSettings) {
    super(settings);
    this.order = settings.order;
    this.#settings = settings;
  }

  start(system: OdeSystem): Stepper {
    const run = new BdfRun(system, this.#settings);
    return (state, time, limit) => run.step(state, time, limit);
  }
}
