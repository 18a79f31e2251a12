// A synchronous optimizer from npm in the place of ours, with a callback at each iteration.
import { type OptimizerFunction, vqe } from "ketwork/solvers";
import numeric from "numeric";
import { ansatz, hamiltonian } from "./deuteron.js";

const bfgs: OptimizerFunction = (objective, start) => {
  const gradient = (x: number[]) => objective.valueAndGradient(x).gradient;
  const report = (_iteration: number, x: number[], value: number) => objective.endIteration(x, value);
  const { solution, f } = numeric.uncmin(objective.value, start, 1e-8, gradient, 100, report);
  return { parameters: solution, value: f };
};

const { energy } = await vqe(ansatz, hamiltonian, {
  initialParameters: [0],
  optimizer: bfgs,
  onIteration: ({ value }) => console.log(`iteration: ${value.toFixed(5)}`),
});
console.log(`energy: ${energy.toFixed(5)}`);
