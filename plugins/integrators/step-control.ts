import { evenStep, type OdeState, type OdeSystem, stepCollapsed } from "../../core/dynamics/index.js";

export interface Tolerances {
  readonly rtol: number;
  readonly atol: number;
}

export interface AdaptiveSettings extends Partial<Tolerances> {
  readonly maxStep?: number;
}

/** The defaults are what the precision can deliver. */
export function tolerancesFor({ precision }: OdeSystem, settings: AdaptiveSettings): Tolerances {
  const isSingle = precision === "single";
  return { rtol: settings.rtol ?? (isSingle ? 1e-5 : 1e-8), atol: settings.atol ?? (isSingle ? 1e-7 : 1e-10) };
}

/** The time in which the state changes by its own size, at its present rate. */
export async function timeScale(system: OdeSystem, state: OdeState, slope: OdeState): Promise<number> {
  const [size, speed] = [system.measureDot(state, state), system.measureDot(slope, slope)];
  const results = await system.read();
  return Math.sqrt(results[size] / results[speed]) || Number.POSITIVE_INFINITY;
}

export function checkStep(time: number, step: number): number {
  if (step > 4 * Number.EPSILON * Math.abs(time) + 1e-300) return step;
  throw stepCollapsed(time, step);
}

const SAFETY = 0.9;
const MAX_SHRINKAGE = 0.2;

/** Chooses the length of each step from the error of the last. */
export class StepControl {
  #proposal: number;
  #wasRejected = false;
  readonly #maxGrowth: number;
  readonly #hasHistory: boolean;

  /** A method with a history cannot return to long steps at once after a step that a limit cut short. */
  constructor(firstStep: number, maxGrowth: number, hasHistory: boolean) {
    this.#proposal = firstStep;
    this.#maxGrowth = maxGrowth;
    this.#hasHistory = hasHistory;
  }

  /** Where the next attempt ends. */
  end(time: number, limit: number): number {
    return evenStep(time, limit, Math.max(this.#proposal, 16 * Number.EPSILON * Math.abs(time)));
  }

  /** Whether to accept a step whose scaled `error` grows as its length to the `power`. NaN is a rejection. */
  judge(time: number, step: number, error: number, power: number): boolean {
    const isAccepted = error <= 1;
    const factor = Math.max(MAX_SHRINKAGE, SAFETY * error ** (-1 / power) || 0);
    const longest = step * (this.#wasRejected ? 1 : this.#maxGrowth);
    const wasCutShort = isAccepted && !this.#hasHistory && longest < this.#proposal && factor > 1;
    if (!wasCutShort) this.#proposal = Math.min(step * factor, longest);
    if (factor < 1) checkStep(time, step / 4);
    this.#wasRejected = !isAccepted;
    return isAccepted;
  }
}
