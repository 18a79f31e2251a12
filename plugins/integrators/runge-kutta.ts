import {
  Integrator,
  type OdeState,
  type OdeSystem,
  runnerFor,
  type SchemeRunner,
  type Stepper,
  type StepScheme,
} from "../../core/dynamics/index.js";
import { powerSchemeOf, schemeOf } from "./scheme.js";
import { type AdaptiveSettings, StepControl, timeScale, tolerancesFor } from "./step-control.js";
import type { Tableau } from "./tableaus.js";

const MAX_GROWTH = 6;

/** DOP853's estimate: the fine error, reduced by its ratio to the coarse one, falls with the method's own order. */
function temper(fine: number, coarse: number): number {
  return fine === 0 ? 0 : (fine * fine) / Math.sqrt(fine * fine + 0.01 * coarse * coarse);
}

/** One run of a method on a system. A step of a small system is so short that it makes no promise unless it must. */
class Steps {
  readonly #system: OdeSystem;
  readonly #scheme: StepScheme;
  readonly #order: number;
  readonly #runner: SchemeRunner;
  readonly #firstSlope: OdeState;
  /** The last stage's, if that is evaluated at the result. */
  readonly #slopeAtResult?: OdeState;
  #control?: StepControl;

  constructor(system: OdeSystem, scheme: StepScheme, order: number, settings: AdaptiveSettings) {
    const last = scheme.stages[scheme.stages.length - 1];
    this.#system = system;
    this.#scheme = scheme;
    this.#order = order;
    this.#runner = runnerFor(system, scheme, tolerancesFor(system, settings));
    this.#firstSlope = this.#runner.states[scheme.stages[0].slope];
    this.#slopeAtResult = last.input === scheme.result ? this.#runner.states[last.slope] : undefined;
  }

  readonly fixed: Stepper = (state, time, limit) => {
    this.#runner.attempt(state, time, limit);
    this.#accept(state);
    return limit;
  };

  readonly adaptive: Stepper = (state, time, limit) => {
    const control = this.#control;
    if (!control) return this.#begin(state, time, limit);
    const end = control.end(time, limit);
    this.#runner.attempt(state, time, end);
    const results = this.#runner.read();
    if (results instanceof Float64Array) return this.#conclude(results, state, time, end, limit);
    return results.then((ready) => this.#conclude(ready, state, time, end, limit));
  };

  async #begin(state: OdeState, time: number, limit: number): Promise<number> {
    this.#system.derivative(this.#firstSlope, time, state);
    this.#runner.knowsFirstSlope = true;
    const share = this.#runner.rtol ** (1 / this.#order);
    const firstStep = share * (await timeScale(this.#system, state, this.#firstSlope));
    this.#control = new StepControl(firstStep, MAX_GROWTH, false);
    return this.adaptive(state, time, limit);
  }

  /** Accepts the attempt that reached `end`, or makes another. */
  #conclude(results: Float64Array, state: OdeState, time: number, end: number, limit: number): ReturnType<Stepper> {
    const places = this.#runner.errorPlaces;
    const error = places.length === 1 ? results[places[0]] : temper(results[places[0]], results[places[1]]);
    if (this.#control?.judge(time, end - time, error, this.#order)) {
      this.#accept(state);
      return end;
    }
    this.#runner.knowsFirstSlope = true;
    return this.adaptive(state, time, limit);
  }

  #accept(state: OdeState): void {
    this.#system.swap(state, this.#runner.states[this.#scheme.result]);
    if (this.#slopeAtResult) this.#system.swap(this.#firstSlope, this.#slopeAtResult);
    this.#runner.knowsFirstSlope = this.#slopeAtResult !== undefined;
  }
}

export class RungeKutta extends Integrator {
  readonly order: number;
  readonly #tableau: Tableau;
  readonly #settings: AdaptiveSettings;
  #scheme?: StepScheme;
  #powerScheme?: StepScheme;

  constructor(tableau: Tableau, settings: AdaptiveSettings) {
    super(settings);
    this.order = tableau.order;
    this.#tableau = tableau;
    this.#settings = settings;
  }

  start(system: OdeSystem): Stepper {
    const steps = new Steps(system, this.#schemeFor(system), this.order, this.#settings);
    return this.#tableau.errors.length === 0 ? steps.fixed : steps.adaptive;
  }

  /** In single precision the high powers of a short step would be subnormal numbers, which are slow. */
  #schemeFor({ isConstant, precision }: OdeSystem): StepScheme {
    if (isConstant && precision === "double") {
      this.#powerScheme ??= powerSchemeOf(this.#tableau);
      return this.#powerScheme;
    }
    this.#scheme ??= schemeOf(this.#tableau);
    return this.#scheme;
  }
}
