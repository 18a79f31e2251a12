import { Integrator, type OdeSystem, type Stepper } from "../../core/dynamics/index.js";
import { distanceProduct, History } from "./history.js";
import { type AdaptiveSettings, StepControl, timeScale, tolerancesFor } from "./step-control.js";

const MAX_GROWTH = 1.5;

/** The weights of the values at `nodes` in the integral from 0 to 1 of the polynomial through them. */
function integralWeights(nodes: readonly number[]): number[] {
  return nodes.map((node, place) => {
    const polynomial = [1];
    for (let other = 0; other < nodes.length; other++) {
      if (other === place) continue;
      polynomial.push(0);
      for (let power = polynomial.length - 1; power >= 0; power--) {
        polynomial[power] = (power > 0 ? polynomial[power - 1] : 0) - nodes[other] * polynomial[power];
      }
    }
    const integral = polynomial.reduce((sum, coefficient, power) => sum + coefficient / (power + 1), 0);
    return integral / distanceProduct(nodes, node, place);
  });
}

export interface AdamsSettings extends AdaptiveSettings {
  readonly order: number;
}

/**
 * Adams-Bashforth with variable steps, whose order rises from 1 as its history fills. Its distance from Adams-Moulton
 * of the next order is the error estimate. The implicit method adds that difference, and evaluates once more.
 */
export class Adams extends Integrator {
  readonly order: number;
  readonly #settings: AdamsSettings;
  readonly #corrects: boolean;

  constructor(settings: AdamsSettings, corrects: boolean) {
    super(settings);
    this.order = settings.order;
    this.#settings = settings;
    this.#corrects = corrects;
  }

  start(system: OdeSystem): Stepper {
    const slopes = new History(system, this.#corrects ? this.order - 1 : this.order);
    const [next, nextSlope] = [system.allocate(), system.allocate()];
    const tolerances = tolerancesFor(system, this.#settings);
    let control: StepControl | undefined;
    return async (state, time, limit) => {
      if (!control) {
        system.derivative(slopes.push(time), time, state);
        const firstStep = Math.sqrt(tolerances.rtol) * (await timeScale(system, state, slopes.values[0]));
        control = new StepControl(firstStep, MAX_GROWTH, true);
      }
      while (true) {
        const end = control.end(time, limit);
        const step = end - time;
        const nodes = slopes.nodes(time, step);
        const predictor = integralWeights(nodes).map((weight) => step * weight);
        system.combine(next, [1, ...predictor], [state, ...slopes.values]);
        system.derivative(nextSlope, end, next);
        const correction = integralWeights([...nodes, 1]).map((weight, n) => step * weight - (predictor[n] ?? 0));
        const allSlopes = [...slopes.values, nextSlope];
        const place = system.measureError(correction, allSlopes, { before: state, after: next, ...tolerances });
        if (!control.judge(time, step, (await system.read())[place], nodes.length + 1)) continue;
        if (this.#corrects) {
          system.combine(next, [1, ...correction], [next, ...allSlopes]);
          system.derivative(nextSlope, end, next);
        }
        system.swap(state, next);
        system.swap(slopes.push(end), nextSlope);
        return end;
      }
    };
  }
}
