import { maxNorm, plusScaled } from "../../../core/math/index.js";
import { type Objective, Optimizer, type SearchEnd } from "../../../core/solvers/index.js";

interface Settings {
  readonly initialStep: number;
  readonly perturbation: number;
  readonly alpha: number;
  readonly gamma: number;
  readonly stepTolerance: number;
}

interface Estimate {
  readonly value: number;
  readonly gradient: number[];
}

const DEFAULT_ITERATIONS = 500;
const SHORT_STEPS_TO_CONVERGE = 10;

/** From two values on either side along a random diagonal. */
async function estimateAt(objective: Objective, centre: number[], width: number): Promise<Estimate> {
  const diagonal = centre.map(() => (objective.random.uniform() < 0.5 ? -1 : 1));
  const ahead = objective.clamp(plusScaled(centre, width, diagonal));
  const behind = objective.clamp(plusScaled(centre, -width, diagonal));
  const [first, second] = [await objective.valueAsync(ahead), await objective.valueAsync(behind)];
  const gradient = ahead.map((position, index) => (first - second) / (position - behind[index]));
  return { value: (first + second) / 2, gradient };
}

/** J. C. Spall (1992). Steps are measured against the steepest slope seen, so the function's scale does not matter. */
export class Spsa extends Optimizer {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    super();
    this.#settings = settings;
  }

  async search(objective: Objective, start: number[]): Promise<SearchEnd> {
    const { initialStep, perturbation, alpha, gamma, stepTolerance } = this.#settings;
    const wanted = objective.maxIterations ?? DEFAULT_ITERATIONS;
    // The last evaluation is kept for the final point, which no estimate visits.
    const iterations = Math.min(wanted, Math.floor((objective.maxEvaluations - 1) / 2));
    const delay = 1 + iterations / 10;
    let parameters = start;
    let steepest = Number.MIN_VALUE;
    let shortSteps = 0;
    for (let iteration = 1; iteration <= iterations; iteration++) {
      const { value, gradient } = await estimateAt(objective, parameters, perturbation / iteration ** gamma);
      steepest = Math.max(steepest, maxNorm(gradient));
      const length = initialStep * (delay / (delay + iteration - 1)) ** alpha;
      const next = objective.clamp(parameters.map((position, at) => position - length * (gradient[at] / steepest)));
      shortSteps = maxNorm(plusScaled(next, -1, parameters)) < stepTolerance ? shortSteps + 1 : 0;
      parameters = next;
      const hasConverged = shortSteps === SHORT_STEPS_TO_CONVERGE;
      if (hasConverged || iteration === iterations) {
        const last = await objective.valueAsync(parameters);
        objective.endIteration(parameters, last);
        const limit = iterations < wanted ? "max-evaluations" : "max-iterations";
        return { parameters, value: last, reason: hasConverged ? "converged" : limit };
      }
      objective.endIteration(parameters, value);
    }
    return { reason: "max-evaluations" };
  }
}
