import type { OdeState } from "../engine.js";
import type { Integrator } from "../integration/integrator.js";
import { Propagator } from "../integration/propagator.js";
import type { Simulation } from "../simulation.js";
import type { SuperOperator } from "../super-operator.js";
import { Sensitivity } from "./sensitivity.js";

/** Kronrod's rule of 7 points on [-1, 1], and the Gauss rule of 3 among them. */
const NODES = [
  -0.9604912687080203, -0.7745966692414834, -0.43424374934680254, 0, 0.43424374934680254, 0.7745966692414834,
  0.9604912687080203,
];
const KRONROD = [
  0.10465622602646726, 0.26848808986833345, 0.40139741477596225, 0.45091653865847414, 0.40139741477596225,
  0.26848808986833345, 0.10465622602646726,
];
const GAUSS = [0, 5 / 9, 0, 8 / 9, 0, 5 / 9, 0];

/** The rules' difference is the error of the coarse one; that of the fine one is about its square. */
const QUADRATURE_TOLERANCE = 1e-4;
const MAX_HALVINGS = 24;
/** How many states are kept at each level of the search for a past one. */
const CHECKPOINTS = 12;

export interface SweepPlan {
  readonly map: SuperOperator;
  readonly names: readonly string[];
  readonly integrator: Integrator;
  readonly breakpoints: readonly number[];
  /** Is told each time that the adjoint state has got back to. */
  report(time: number): void;
}

/**
 * Integrates Re <λ, (dS/dθ) y> over time, while the adjoint state λ runs backward. Running y backward would amplify
 * all that has decayed, so it is computed forward again from checkpoints, whose number grows as the log of the steps.
 */
export class AdjointSweep {
  readonly gradient: Float64Array;
  readonly #simulation: Simulation;
  readonly #plan: SweepPlan;
  readonly #forward: Propagator;
  readonly #backward: Propagator;
  readonly #sensitivity: Sensitivity;
  readonly #adjoint: OdeState;
  readonly #spare: OdeState[] = [];

  constructor(simulation: Simulation, forward: Propagator, adjoint: OdeState, plan: SweepPlan) {
    this.gradient = new Float64Array(plan.names.length);
    this.#simulation = simulation;
    this.#plan = plan;
    this.#forward = forward;
    this.#adjoint = adjoint;
    const equation = simulation.equation(simulation.compile(plan.map.dag()), -1);
    this.#backward = new Propagator(
      equation,
      plan.integrator,
      plan.breakpoints.map((time) => -time),
    );
    this.#sensitivity = new Sensitivity(simulation.workspace, simulation.generator, plan.names);
  }

  /** Takes the adjoint from the last of `times` back to the first, at which the state is `start`. */
  async sweep(times: readonly number[], start: OdeState): Promise<void> {
    if (times.length < 2) return;
    if (times.length === 2) return this.#integrate(times[0], times[1], start, 0);
    const stride = Math.ceil((times.length - 1) / CHECKPOINTS);
    const runs: number[][] = [];
    for (let first = 0; first < times.length - 1; first += stride) runs.push(times.slice(first, first + stride + 1));
    const checkpoints = await this.#statesAt(
      start,
      times[0],
      runs.map((run) => run[0]),
      times,
    );
    for (const run of runs.reverse()) {
      const checkpoint = checkpoints.pop() as OdeState;
      await this.sweep(run, checkpoint);
      this.#spare.push(checkpoint);
    }
  }

  #copyOf(state: OdeState): OdeState {
    return this.#simulation.copy(this.#spare.pop() ?? this.#simulation.workspace.allocate(), state);
  }

  /** Copies of the state at each of `wanted`, reached by way of all `stops`, so that no step passes over a pulse. */
  async #statesAt(start: OdeState, from: number, wanted: readonly number[], stops = wanted): Promise<OdeState[]> {
    const state = this.#copyOf(start);
    const copies: OdeState[] = [];
    let time = from;
    this.#forward.restart();
    for (let n = 0; copies.length < wanted.length; n++) {
      time = await this.#forward.advance(state, time, stops[n]);
      if (stops[n] === wanted[copies.length]) copies.push(this.#copyOf(state));
    }
    this.#spare.push(state);
    return copies;
  }

  /** The forward steps know nothing of dS/dθ, so one over which that is not smooth is halved. */
  async #integrate(from: number, to: number, start: OdeState, halvings: number): Promise<void> {
    const adjointAtEnd = this.#copyOf(this.#adjoint);
    const { sum, isAccurate } = await this.#quadrature(from, to, start);
    if (isAccurate || halvings === MAX_HALVINGS) {
      for (const [n, value] of sum.entries()) this.gradient[n] += value;
      this.#spare.push(adjointAtEnd);
      this.#plan.report(from);
      return;
    }
    this.#simulation.copy(this.#adjoint, adjointAtEnd);
    this.#spare.push(adjointAtEnd);
    this.#backward.restart();
    const middle = (from + to) / 2;
    const [stateInMiddle] = await this.#statesAt(start, from, [middle]);
    await this.#integrate(middle, to, stateInMiddle, halvings + 1);
    this.#spare.push(stateInMiddle);
    await this.#integrate(from, middle, start, halvings + 1);
  }

  async #quadrature(from: number, to: number, start: OdeState): Promise<{ sum: Float64Array; isAccurate: boolean }> {
    const simulation = this.#simulation;
    const half = (to - from) / 2;
    const times = NODES.map((node) => from + half * (1 + node));
    const states = await this.#statesAt(start, from, times);
    const [sum, gap] = [this.gradient.map(() => 0), this.gradient.map(() => 0)];
    const bound = this.gradient.map(() => 0);
    let time = -to;
    for (let node = NODES.length - 1; node >= 0; node--) {
      time = await this.#backward.advance(this.#adjoint, time, -times[node]);
      const values = simulation.clock.at(times[node]);
      const collect = this.#sensitivity.measure(this.#adjoint, states[node], values, simulation.scratch());
      const { derivatives, bounds } = collect(await simulation.read());
      for (let n = 0; n < sum.length; n++) {
        sum[n] += half * KRONROD[node] * derivatives[n];
        gap[n] += half * (KRONROD[node] - GAUSS[node]) * derivatives[n];
        bound[n] += half * KRONROD[node] * bounds[n];
      }
    }
    await this.#backward.advance(this.#adjoint, time, -from);
    this.#spare.push(...states);
    // The far tail of a pulse is not smooth on its own scale, and does not matter on that of the others.
    const floor = 1e-6 * bound.reduce((most, value, n) => Math.max(most, value, Math.abs(this.gradient[n])), 0) + 1e-14;
    return { sum, isAccurate: gap.every((value, n) => Math.abs(value) <= QUADRATURE_TOLERANCE * (bound[n] + floor)) };
  }
}
