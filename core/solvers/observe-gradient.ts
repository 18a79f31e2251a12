import { z } from "zod";
import type { ObserveOptions } from "../circuits/execution/observe.js";
import { checkOptions, type JobControl, runJob, runStepsAsync } from "../extension/index.js";
import type { Operator } from "../operators/operator.js";
import { type Ansatz, outlineAnsatz } from "./ansatz/ansatz.js";
import { estimatorOptions, withEstimator } from "./estimator.js";
import type { GradientChoice } from "./gradients/gradient.js";
import { type Evaluation, Landscape } from "./landscape.js";
import { checkVector } from "./optimization/check-vector.js";

export interface ObserveGradientOptions extends ObserveOptions, JobControl {
  /** By default "adjoint" where it can be used, or else "parameter-shift", or else "central-difference". */
  readonly gradient?: GradientChoice;
}

export interface ObserveGradientResult {
  readonly expectation: number;
  readonly gradient: number[];
  /** The names of the gradient and the backend that ran. */
  readonly gradientMethod: string;
  readonly backend: string;
  readonly iterationData: Evaluation[];
}

export const observeGradientOptions = { ...estimatorOptions, gradient: z.custom<GradientChoice>().optional() };

const schema = z.object(observeGradientOptions);

/** Opens a backend and a gradient for `work`, and releases them after it. */
export async function withLandscape<Result>(
  name: string,
  problem: { readonly ansatz: Ansatz; readonly hamiltonian: Operator; readonly parameters: number[] },
  options: ObserveGradientOptions,
  work: (landscape: Landscape) => Promise<Result>,
): Promise<Result> {
  const { ansatz, hamiltonian, parameters } = problem;
  const outline = outlineAnsatz(ansatz, parameters);
  return withEstimator({ name, example: outline, hamiltonian, inputs: { parameters } }, options, async (estimator) => {
    const landscape = new Landscape(ansatz, estimator, { parameters, outline }, options);
    try {
      return await work(landscape);
    } finally {
      landscape.dispose();
    }
  });
}

/** The expectation of a Hamiltonian after an ansatz, with its derivative by each parameter. */
export async function observeGradient(
  ansatz: Ansatz,
  hamiltonian: Operator,
  parameters: ArrayLike<number>,
  options?: ObserveGradientOptions,
): Promise<ObserveGradientResult> {
  const checked = checkOptions(schema, options, "observeGradient");
  const point = checkVector(parameters, "The parameters");
  return withLandscape("observeGradient", { ansatz, hamiltonian, parameters: point }, checked, (landscape) =>
    runJob("observeGradient", checked, async (job) => {
      const { value, gradient } = await runStepsAsync(landscape.valueAndGradient(point), job);
      return {
        expectation: value,
        gradient,
        gradientMethod: landscape.gradientName as string,
        backend: landscape.estimator.backendName,
        iterationData: landscape.evaluations,
      };
    }),
  );
}
