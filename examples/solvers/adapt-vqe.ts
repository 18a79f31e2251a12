// The pools and the coupled-cluster ansätze, on two sites of the Hubbard model with two electrons.
import { kernel, op } from "ketwork";
import {
  adaptVqe,
  getNumUccgsdParameters,
  getOperatorPool,
  hartreeFock,
  uccgsd,
  uccsdAnsatz,
  vqe,
} from "ketwork/solvers";

// In the bonding and antibonding orbitals, for a hopping of 1 and a repulsion of 3.
const kinetic = op`Z0 + Z1 - Z2 - Z3`.mul(0.5);
const direct = op`2 - Z0 - Z2`.mul(op`2 - Z1 - Z3`);
const exchange = op`X0 Z1 X2 + Y0 Z1 Y2`.mul(op`X1 Z2 X3 + Y1 Z2 Y3`);
const hamiltonian = kinetic.add(direct.add(exchange).mul(3 / 8));

const pools = {
  uccsd: getOperatorPool("uccsd", { numQubits: 4, numElectrons: 2 }),
  uccgsd: getOperatorPool("uccgsd", { numOrbitals: 2 }),
  "spin-complement-gsd": getOperatorPool("spin-complement-gsd", { numOrbitals: 2 }),
};
for (const [name, pool] of Object.entries(pools)) {
  const options = { gradNormTolerance: 1e-3, maxIterations: 20, optimizer: "lbfgs", gradient: "central-difference" };
  const { energy, parameters, operators } = await adaptVqe(hartreeFock(4, 2), hamiltonian, pool, options);
  console.log(`ADAPT with ${name}: ${energy.toFixed(5)}`);
  for (const [index, operator] of operators.entries())
    console.log(`  θ = ${parameters[index].toFixed(4)}: ${operator}`);
}

console.log(`UCCSD: ${(await vqe(uccsdAnsatz(4, 2), hamiltonian)).energy.toFixed(5)}`);

const generalized = kernel((k, thetas: number[]) => k.call(uccgsd(k.call(hartreeFock(4, 2)), thetas)));
const initialParameters = new Array<number>(getNumUccgsdParameters(4)).fill(0);
console.log(`UCCGSD: ${(await vqe(generalized, hamiltonian, { initialParameters })).energy.toFixed(5)}`);
