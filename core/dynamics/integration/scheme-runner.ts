import type { CompiledStep, ErrorScale, OdeState, SlopeSum, StepAttempt, StepScheme } from "../engine.js";
import type { OdeSystem } from "./integrator.js";
import { EquationSystem } from "./system.js";

type Tolerances = Pick<ErrorScale, "rtol" | "atol">;

/** Does a scheme's steps on a system, through the calls that every system has. */
export class SchemeRunner implements StepAttempt {
  /** State 0 is the caller's, as of the latest attempt. */
  readonly states: OdeState[];
  readonly rtol: number;
  readonly atol: number;
  length = Number.NaN;
  knowsFirstSlope = false;
  /** Where the latest attempt's errors will stand among the results. */
  readonly errorPlaces: number[];
  readonly #system: OdeSystem;
  readonly #scheme: StepScheme;

  constructor(system: OdeSystem, scheme: StepScheme, { rtol, atol }: Tolerances) {
    const own = Array.from({ length: scheme.numStates - 1 }, () => system.allocate());
    this.states = [own[0], ...own];
    this.rtol = rtol;
    this.atol = atol;
    this.errorPlaces = scheme.errors.map(() => 0);
    this.#system = system;
    this.#scheme = scheme;
  }

  /** Queues a step from `state`, which stays as it is. */
  attempt(state: OdeState, time: number, end: number): void {
    const { states, rtol, atol } = this;
    const { stages, errors, result } = this.#scheme;
    const system = this.#system;
    const length = end - time;
    const weightsOf = (sum: SlopeSum) => sum.map(({ weight }) => length * weight);
    const statesOf = (sum: SlopeSum) => sum.map(({ state }) => states[state]);
    states[0] = state;
    for (const [n, { node, input, isPower, slope, out, base, sum }] of stages.entries()) {
      if (n > 0 || !this.knowsFirstSlope) {
        system.derivative(states[slope], node === 1 ? end : time + node * length, states[input]);
      }
      if (isPower) system.combine(states[slope], [length], [states[slope]]);
      if (sum.length > 0) system.combine(states[out], [1, ...weightsOf(sum)], [states[base], ...statesOf(sum)]);
    }
    const scale = { before: state, after: states[result], rtol, atol };
    for (const [n, sum] of errors.entries()) {
      this.errorPlaces[n] = system.measureError(weightsOf(sum), statesOf(sum), scale);
    }
  }

  /** As the system's `read`, but it may do without a promise. */
  read(): Float64Array | Promise<Float64Array> {
    return this.#system.read();
  }
}

/** Gives the engine each step as one command, so that little but the callbacks is left to TypeScript. */
class CompiledRunner extends SchemeRunner {
  readonly #system: EquationSystem;
  readonly #step: CompiledStep;
  readonly #nodes: Float64Array;
  readonly #sources: Float64Array;

  constructor(system: EquationSystem, scheme: StepScheme, tolerances: Tolerances, step: CompiledStep) {
    super(system, scheme, tolerances);
    this.#system = system;
    this.#step = step;
    this.#nodes = Float64Array.from(scheme.stages, ({ node }) => node);
    this.#sources = new Float64Array(2 * scheme.stages.length * system.equation.action.coefficients.sources.length);
  }

  override attempt(state: OdeState, time: number, end: number): void {
    const system = this.#system;
    const nodes = this.#nodes;
    const sources = this.#sources;
    const { coefficients } = system.equation.action;
    const width = 2 * coefficients.sources.length;
    const numStages = nodes.length;
    const length = end - time;
    for (let n = this.knowsFirstSlope ? 1 : 0; n < numStages; n++) {
      const node = nodes[n];
      coefficients.writeSources(system.evaluationAt(node === 1 ? end : time + node * length), sources, n * width);
    }
    this.states[0] = state;
    this.length = length;
    const first = this.#step(this, sources);
    for (let n = 0; n < this.errorPlaces.length; n++) this.errorPlaces[n] = first + n;
  }

  override read(): Float64Array | Promise<Float64Array> {
    return this.#system.equation.flush();
  }
}

/** The quickest runner that the system allows. */
export function runnerFor(system: OdeSystem, scheme: StepScheme, tolerances: Tolerances): SchemeRunner {
  if (system instanceof EquationSystem) {
    const step = system.equation.action.stepsOf(scheme);
    if (step) return new CompiledRunner(system, scheme, tolerances, step);
  }
  return new SchemeRunner(system, scheme, tolerances);
}
