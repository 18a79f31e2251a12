import { maxNorm } from "../../../core/math/index.js";
import { feasibleGradient, type Objective, Optimizer, type SearchEnd } from "../../../core/solvers/index.js";

interface Settings {
  readonly learningRate: number;
  readonly beta1: number;
  readonly beta2: number;
  readonly epsilon: number;
  readonly gradientTolerance: number;
}

const DEFAULT_ITERATIONS = 1000;

/** D. Kingma and J. Ba (2015). */
export class Adam extends Optimizer {
  override readonly requiresGradients = true;
  readonly #settings: Settings;

  constructor(settings: Settings) {
    super();
    this.#settings = settings;
  }

  async search(objective: Objective, start: number[]): Promise<SearchEnd> {
    const { learningRate, beta1, beta2, epsilon, gradientTolerance } = this.#settings;
    const means = start.map(() => 0);
    const squares = start.map(() => 0);
    let parameters = start;
    for (let iteration = 1; iteration <= (objective.maxIterations ?? DEFAULT_ITERATIONS); iteration++) {
      const { value, gradient } = await objective.valueAndGradientAsync(parameters);
      objective.endIteration(parameters, value);
      if (maxNorm(feasibleGradient(objective, parameters, gradient)) <= gradientTolerance) return { parameters, value };
      const moved = parameters.map((position, index) => {
        means[index] = beta1 * means[index] + (1 - beta1) * gradient[index];
        squares[index] = beta2 * squares[index] + (1 - beta2) * gradient[index] ** 2;
        const spread = Math.sqrt(squares[index] / (1 - beta2 ** iteration));
        return position - (learningRate * means[index]) / (1 - beta1 ** iteration) / (spread + epsilon);
      });
      parameters = objective.clamp(moved);
    }
    return { reason: "max-iterations" };
  }
}
