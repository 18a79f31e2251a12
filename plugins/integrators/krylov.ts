import { Arnoldi, evenStep, Integrator, type OdeSystem, type Stepper } from "../../core/dynamics/index.js";
import { KetworkError } from "../../core/extension/index.js";
import { realExponential } from "../../core/math/index.js";
import { type AdaptiveSettings, checkStep, tolerancesFor } from "./step-control.js";

/** A growing space is tried after each this many vectors. */
const TRIAL_INTERVAL = 4;

export interface KrylovSettings extends AdaptiveSettings {
  readonly maxDimension: number;
}

/** exp(step L) of the first basis vector, in the basis. The last weight, of what leaves the space, is the error. */
function exponentialWeights({ columns }: Arnoldi, step: number): number[] {
  const size = columns.length + 1;
  const matrix = new Float64Array(size * size);
  for (const [column, entries] of columns.entries()) {
    for (const [row, entry] of entries.entries()) matrix[row * size + column] = step * entry;
  }
  const exponential = realExponential(matrix, size);
  return Array.from({ length: size }, (_, row) => exponential[row * size]);
}

/** Applies the exponential of a constant generator, projected onto a Krylov space. */
export class Krylov extends Integrator {
  readonly order = Number.POSITIVE_INFINITY;
  readonly #settings: KrylovSettings;

  constructor(settings: KrylovSettings) {
    super(settings);
    this.#settings = settings;
  }

  start(system: OdeSystem): Stepper {
    if (!system.isConstant) {
      const message = 'The integrator "krylov" needs a generator that does not depend on time. Use "dopri8" or "bdf".';
      throw new KetworkError("UNSUPPORTED", message);
    }
    const { rtol, atol } = tolerancesFor(system, this.#settings);
    const { maxDimension } = this.#settings;
    const arnoldi = new Arnoldi(system);
    let proposal = Number.POSITIVE_INFINITY;
    return async (state, time, limit) => {
      const norm = await arnoldi.begin(state);
      if (norm === 0) return limit;
      let end = evenStep(time, limit, proposal);
      while (true) {
        const canGrow = () => arnoldi.columns.length < maxDimension && !arnoldi.isClosed;
        // A step that is short of the limit needs the whole space.
        const growth = end < limit ? maxDimension : TRIAL_INTERVAL;
        for (let n = 0; n < growth && canGrow(); n++) await arnoldi.extend(time);
        const weights = exponentialWeights(arnoldi, end - time).map((weight) => norm * weight);
        const error = Math.abs(weights[weights.length - 1]) / (atol + rtol * norm);
        const factor = 0.9 * error ** (-1 / arnoldi.columns.length) || 0;
        if (error <= 1) {
          if (end < limit) proposal = (end - time) * Math.min(2, Math.max(1, factor));
          system.combine(state, weights, arnoldi.basis);
          return end;
        }
        if (canGrow()) continue;
        proposal = checkStep(time, (end - time) * Math.max(0.2, factor));
        end = evenStep(time, limit, proposal);
      }
    };
  }
}
