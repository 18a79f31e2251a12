import { KetworkError } from "../extension/index.js";
import type { Random } from "../math/random.js";
import { type Action, sumAt } from "./action/action.js";
import type { OdeState } from "./engine.js";
import { roundingOf } from "./integration/arnoldi.js";
import type { Integrator } from "./integration/integrator.js";
import { Propagator } from "./integration/propagator.js";
import type { Simulation } from "./simulation.js";
import type { HostState } from "./states.js";
import type { SuperOperator } from "./super-operator.js";

export interface QuantumJump {
  readonly time: number;
  /** Its place in `collapseOperators`. */
  readonly operator: number;
}

interface TrajectoryPlan {
  readonly collapses: readonly SuperOperator[];
  readonly observables: readonly SuperOperator[];
  readonly initial: HostState;
  readonly integrator: Integrator;
  readonly breakpoints: readonly number[];
  readonly times: Float64Array;
}

interface Trajectory {
  /** Interleaved, by time and then by observable. */
  readonly values: Float64Array;
  readonly jumps: QuantumJump[];
}

/** A time, and the logarithm of the squared norm there over the threshold. */
interface Sample {
  time: number;
  excess: number;
}

/** A jump comes when the squared norm is this near to its threshold, as a share. */
const NORM_TOLERANCE = 1e-6;
const MAX_SEARCHES = 60;

/** Runs trajectories one after another. The norm of a state decays, and it jumps when that meets a random threshold. */
export class TrajectoryRunner {
  readonly #simulation: Simulation;
  readonly #times: Float64Array;
  readonly #collapses: Action[];
  readonly #observables: Action[];
  readonly #propagator: Propagator;
  readonly #initial: OdeState;
  readonly #state: OdeState;
  /** The state at the latest time at which it was above the threshold. */
  readonly #saved: OdeState;

  constructor(simulation: Simulation, plan: TrajectoryPlan) {
    this.#simulation = simulation;
    this.#times = plan.times;
    this.#collapses = plan.collapses.map((map) => simulation.compile(map));
    this.#observables = plan.observables.map((map) => simulation.compile(map));
    this.#propagator = new Propagator(simulation.equation(), plan.integrator, plan.breakpoints);
    this.#initial = simulation.load(plan.initial);
    this.#state = simulation.workspace.allocate();
    this.#saved = simulation.workspace.allocate();
  }

  async run(random: Random, report: (time: number) => void): Promise<Trajectory> {
    const simulation = this.#simulation;
    const trajectory: Trajectory = {
      values: new Float64Array(2 * this.#observables.length * this.#times.length),
      jumps: [],
    };
    let time = this.#times[0];
    const weight = await simulation.squaredNorm(this.#initial, time);
    if (weight === 0) throw new KetworkError("INVALID_ARGUMENT", "A trajectory cannot start from the zero vector.");
    simulation.workspace.combine(this.#state, [1 / Math.sqrt(weight)], [this.#initial]);
    this.#propagator.restart();
    await this.#jumpRates(time);
    let threshold = 1 - random.uniform();
    for (const [point, end] of this.#times.entries()) {
      while (time < end) {
        const jumpTime = await this.#nextJump(time, end, threshold);
        time = jumpTime ?? end;
        if (jumpTime === undefined) break;
        await this.#jump(time, random, trajectory.jumps);
        threshold = 1 - random.uniform();
      }
      await this.#record(time, weight, trajectory.values.subarray(2 * this.#observables.length * point));
      report(time);
    }
    return trajectory;
  }

  /** Advances to `end`, or else to the time at which the squared norm meets `threshold`, and returns that. */
  async #nextJump(start: number, end: number, threshold: number): Promise<number | undefined> {
    const simulation = this.#simulation;
    const sampleAt = async (time: number): Promise<Sample> => {
      const excess = Math.log((await simulation.squaredNorm(this.#state, time)) / threshold);
      if (excess > 0) simulation.copy(this.#saved, this.#state);
      return { time, excess };
    };
    let above = await sampleAt(start);
    let latest = above;
    const hasCrossed = async (time: number): Promise<boolean> => {
      latest = await sampleAt(time);
      if (latest.excess > 0) above = latest;
      return latest.excess <= 0;
    };
    if (latest.excess > 0) await this.#propagator.advance(this.#state, start, end, hasCrossed);
    if (latest.excess > 0) return undefined;

    let below = latest;
    for (let search = 1; search < MAX_SEARCHES && Math.abs(latest.excess) > NORM_TOLERANCE; search++) {
      // The logarithm is nearly a line. Halving now and then bounds the search where it is not.
      const share = search % 4 === 0 ? 0.5 : above.excess / (above.excess - below.excess) || 0.5;
      const guess = above.time + share * (below.time - above.time);
      simulation.copy(this.#state, this.#saved);
      this.#propagator.restart();
      await this.#propagator.advance(this.#state, above.time, guess);
      if (await hasCrossed(guess)) below = latest;
    }
    return latest.time;
  }

  /** The squared norm of each collapse operator's image. Together they must account for the loss of norm. */
  async #jumpRates(time: number): Promise<number[]> {
    const { workspace, clock, generator, scratch } = this.#simulation;
    const measureImage = (action: Action): number => {
      action.apply(scratch(), this.#state, clock.at(time));
      return workspace.measureDot(scratch(), scratch());
    };
    const places = this.#collapses.map(measureImage);
    const speed = measureImage(generator);
    const growth = workspace.measureDot(this.#state, scratch());
    const results = await this.#simulation.read();
    const rates = places.map((place) => results[place]);
    const imbalance = rates.reduce((sum, rate) => sum + rate, 2 * results[growth]);
    const rounding = Math.sqrt(roundingOf(this.#propagator.system));
    if (Math.abs(imbalance) <= rounding * (Math.sqrt(results[speed]) + 1 / this.#duration())) return rates;
    const message = `Trajectories need a Hermitian Hamiltonian, but at t = ${time} it is not. Use \`evolve\`.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }

  #duration(): number {
    return this.#times[this.#times.length - 1] - this.#times[0];
  }

  async #jump(time: number, random: Random, jumps: QuantumJump[]): Promise<void> {
    const simulation = this.#simulation;
    const rates = await this.#jumpRates(time);
    let rest = random.uniform() * rates.reduce((sum, rate) => sum + rate, 0);
    let operator = 0;
    while (operator < rates.length && rest >= rates[operator]) rest -= rates[operator++];
    // With no rate at all, only the integrator's error has lowered the norm.
    const image = operator < rates.length ? simulation.scratch() : this.#state;
    if (operator < rates.length) {
      this.#collapses[operator].apply(image, this.#state, simulation.clock.at(time));
      jumps.push({ time, operator });
    }
    const norm = Math.sqrt(await simulation.squaredNorm(image, time));
    simulation.workspace.combine(this.#state, [1 / norm], [image]);
    this.#propagator.restart();
  }

  async #record(time: number, weight: number, values: Float64Array): Promise<void> {
    const { clock, scratch, workspace } = this.#simulation;
    const places = this.#observables.map((action) => action.measureExpectation(this.#state, clock.at(time), scratch));
    const scale = weight / (await this.#simulation.squaredNorm(this.#state, time));
    for (const [n, place] of places.entries()) {
      values[2 * n] = scale * sumAt(workspace.results, place, 0);
      values[2 * n + 1] = scale * sumAt(workspace.results, place, 1);
    }
  }
}
