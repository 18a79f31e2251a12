import { Integrator, type OdeState, type OdeSystem, type Stepper } from "../../core/dynamics/index.js";
import { type AdaptiveSettings, StepControl, timeScale, tolerancesFor } from "./step-control.js";
import type { Tableau } from "./tableaus.js";

const MAX_GROWTH = 6;

/** A state for each stage's slope. One that nothing reads any more serves again. */
function allocateSlopes(system: OdeSystem, { stages, weights, errors }: Tableau): OdeState[] {
  const slopes: OdeState[] = [];
  for (const stage of stages.keys()) {
    const readers = [...stages.slice(stage + 1), weights, ...errors];
    // The first slope outlives a rejected step.
    const isNeeded = (slope: OdeState) =>
      slopes.some((other, n) => other === slope && (n === 0 || readers.some((row) => row[n])));
    slopes.push(slopes.find((slope) => !isNeeded(slope)) ?? system.allocate());
  }
  return slopes;
}

/** The stages of one method on one system. */
class Stages {
  /** Where an attempt leaves its result. */
  readonly next: OdeState;
  readonly slopes: OdeState[];
  readonly #system: OdeSystem;
  readonly #tableau: Tableau;
  /** The state, and then the slopes. */
  readonly #operands: OdeState[];
  /** The weights of each stage and then of the result, and room for them scaled, after a 1 for the state. */
  readonly #rows: Float64Array[];
  readonly #scaledRows: Float64Array[];
  /** Whether the last stage is evaluated at the result, and so is the first of the next step. */
  readonly #endsAtResult: boolean;
  #hasFirstSlope = false;

  constructor(system: OdeSystem, tableau: Tableau) {
    const { stages, weights } = tableau;
    this.#system = system;
    this.#tableau = tableau;
    this.next = system.allocate();
    this.slopes = allocateSlopes(system, tableau);
    this.#operands = [this.next, ...this.slopes];
    this.#rows = [...stages, weights].map((row) => Float64Array.from(row));
    this.#scaledRows = this.#rows.map((row) => new Float64Array(1 + row.length).fill(1));
    this.#endsAtResult = weights.every((weight, n) => weight === (stages[stages.length - 1][n] ?? 0));
  }

  begin(state: OdeState, time: number): void {
    if (!this.#hasFirstSlope) this.#system.derivative(this.slopes[0], time, state);
    this.#hasFirstSlope = true;
    this.#operands[0] = state;
  }

  attempt(time: number, end: number): void {
    const { nodes } = this.#tableau;
    const step = end - time;
    for (let stage = 1; stage < nodes.length; stage++) {
      this.#combine(stage, step);
      this.#system.derivative(this.slopes[stage], nodes[stage] === 1 ? end : time + nodes[stage] * step, this.next);
    }
    if (!this.#endsAtResult) this.#combine(nodes.length, step);
  }

  accept(state: OdeState): void {
    this.#system.swap(state, this.next);
    if (this.#endsAtResult) this.#system.swap(this.slopes[0], this.slopes[this.slopes.length - 1]);
    this.#hasFirstSlope = this.#endsAtResult;
  }

  #combine(index: number, step: number): void {
    const row = this.#rows[index];
    const scaled = this.#scaledRows[index];
    for (let n = 0; n < row.length; n++) scaled[n + 1] = step * row[n];
    this.#system.combine(this.next, scaled, this.#operands);
  }
}

function fixedStepper(stages: Stages): Stepper {
  return (state, time, limit) => {
    stages.begin(state, time);
    stages.attempt(time, limit);
    stages.accept(state);
    return limit;
  };
}

/** DOP853's estimate: the fine error, reduced by its ratio to the coarse one, falls with the method's own order. */
function temper(fine: number, coarse: number): number {
  return fine === 0 ? 0 : (fine * fine) / Math.sqrt(fine * fine + 0.01 * coarse * coarse);
}

function adaptiveStepper(system: OdeSystem, stages: Stages, tableau: Tableau, settings: AdaptiveSettings): Stepper {
  const errorRows = tableau.errors.map((row) => Float64Array.from(row));
  const scaledRow = new Float64Array(stages.slopes.length);
  const scale = { before: stages.next, after: stages.next, ...tolerancesFor(system, settings) };
  const measure = (row: Float64Array, step: number): number => {
    for (let n = 0; n < row.length; n++) scaledRow[n] = step * row[n];
    return system.measureError(scaledRow, stages.slopes, scale);
  };
  let control: StepControl | undefined;
  return async (state, time, limit) => {
    stages.begin(state, time);
    scale.before = state;
    if (!control) {
      const share = scale.rtol ** (1 / tableau.order);
      control = new StepControl(share * (await timeScale(system, state, stages.slopes[0])), MAX_GROWTH, false);
    }
    while (true) {
      const end = control.end(time, limit);
      stages.attempt(time, end);
      const fine = measure(errorRows[0], end - time);
      const coarse = errorRows.length > 1 ? measure(errorRows[1], end - time) : -1;
      const results = await system.read();
      const error = coarse < 0 ? results[fine] : temper(results[fine], results[coarse]);
      if (!control.judge(time, end - time, error, tableau.order)) continue;
      stages.accept(state);
      return end;
    }
  };
}

export class RungeKutta extends Integrator {
  readonly order: number;
  readonly #tableau: Tableau;
  readonly #settings: AdaptiveSettings;

  constructor(tableau: Tableau, settings: AdaptiveSettings) {
    super(settings);
    this.order = tableau.order;
    this.#tableau = tableau;
    this.#settings = settings;
  }

  start(system: OdeSystem): Stepper {
    const stages = new Stages(system, this.#tableau);
    if (this.#tableau.errors.length === 0) return fixedStepper(stages);
    return adaptiveStepper(system, stages, this.#tableau, this.#settings);
  }
}
