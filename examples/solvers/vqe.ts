// VQE with its defaults, and then with optimizers and gradients of our choice.
import { vqe } from "ketwork/solvers";
import { ansatz, hamiltonian } from "./deuteron.js";

const choices = [
  {},
  { optimizer: "cobyla" },
  { optimizer: "lbfgs", gradient: "parameter-shift" },
  { optimizer: { name: "lbfgs", gradientTolerance: 1e-4 }, gradient: "central-difference" },
];

for (const choice of choices) {
  const { energy, optimizer, gradientMethod } = await vqe(ansatz, hamiltonian, { initialParameters: [0], ...choice });
  console.log(`${optimizer}, ${gradientMethod ?? "no gradient"}: ${energy.toFixed(5)}`);
}
