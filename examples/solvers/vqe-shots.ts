// VQE from measurements, with a look at the counts behind each energy.
import { observe } from "ketwork";
import { vqe } from "ketwork/solvers";
import { ansatz, hamiltonian } from "./deuteron.js";

const options = { initialParameters: [0], shots: 10_000, seed: 1, maxIterations: 10, gradient: "parameter-shift" };
const { energy, parameters, iterationData } = await vqe(ansatz, hamiltonian, options);

for (const { type, result } of iterationData.slice(0, 3)) {
  for (const { basis, counts } of result?.bases ?? []) console.log(`${type}, ${basis}: ${JSON.stringify(counts)}`);
}
console.log(`lowest estimate: ${energy.toFixed(2)}`);
console.log(`exact energy there: ${observe(ansatz(parameters), hamiltonian).expectation.toFixed(2)}`);
