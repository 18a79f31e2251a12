import type { Steps } from "../../../core/extension/index.js";
import { chainRule, derivativeByShifts, Gradient, type GradientPoint } from "../../../core/solvers/index.js";

/** Shot noise would swamp the difference over a small step. */
const STEP_WITH_SHOTS = 0.1;
const EXACT_STEPS = { central: 1e-4, forward: 1e-6 };

export class FiniteDifference extends Gradient {
  readonly #kind: "central" | "forward";
  readonly #step?: number;

  constructor(kind: "central" | "forward", step: number | undefined) {
    super();
    this.#kind = kind;
    this.#step = step;
  }

  *compute(point: GradientPoint): Steps<number[]> {
    const { parameters, shots } = point;
    const step = this.#step ?? (shots === undefined ? EXACT_STEPS[this.#kind] : STEP_WITH_SHOTS);
    const gradient: number[] = [];
    for (const [index, centre] of parameters.entries()) {
      const [high, low] = [centre + step, this.#kind === "central" ? centre - step : centre];
      const below = yield* low === centre ? point.energy() : point.energyAt(parameters.with(index, low));
      const above = yield* point.energyAt(parameters.with(index, high));
      gradient.push((above - below) / (high - low));
    }
    return gradient;
  }
}

export class ParameterShift extends Gradient {
  *compute(point: GradientPoint): Steps<number[]> {
    const angles = point.angles();
    const derivatives: number[] = [];
    for (const site of angles) {
      const operation = point.circuit().operations[site.operation];
      derivatives.push(yield* derivativeByShifts(operation, site.place, (shift) => point.energyShifted(site, shift)));
    }
    return chainRule(angles, derivatives, point.parameters.length);
  }
}

export class Adjoint extends Gradient {
  *compute(point: GradientPoint): Steps<number[]> {
    const derivatives = yield* point.adjoint();
    return chainRule(point.angles(), derivatives, point.parameters.length);
  }
}
