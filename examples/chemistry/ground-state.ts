// The ground state of H2 by two fixed ansätze, and by ADAPT-VQE with each pool.
import { kernel } from "ketwork";
import { createMolecule } from "ketwork/chemistry";
import {
  adaptVqe,
  getNumUccgsdParameters,
  getOperatorPool,
  hartreeFock,
  uccgsd,
  uccsdAnsatz,
  vqe,
} from "ketwork/solvers";

const { hamiltonian, nElectrons, nOrbitals, energies } = await createMolecule(
  [
    ["H", [0, 0, 0]],
    ["H", [0, 0, 0.7474]],
  ],
  { casci: true },
);
const numQubits = 2 * nOrbitals;
const report = (label: string, energy = Number.NaN) => console.log(`${label}: ${energy.toFixed(6)}`);

report("full CI", energies.casci);
report("UCCSD", (await vqe(uccsdAnsatz(numQubits, nElectrons), hamiltonian)).energy);

const generalized = kernel((k, thetas: number[]) => {
  const q = k.call(hartreeFock(numQubits, nElectrons));
  k.call(uccgsd(q, thetas));
});
const initialParameters = new Array<number>(getNumUccgsdParameters(numQubits)).fill(0);
report("UCCGSD", (await vqe(generalized, hamiltonian, { initialParameters })).energy);

const pools = {
  uccsd: getOperatorPool("uccsd", { numQubits, numElectrons: nElectrons }),
  uccgsd: getOperatorPool("uccgsd", { numOrbitals: nOrbitals }),
  "spin-complement-gsd": getOperatorPool("spin-complement-gsd", { numOrbitals: nOrbitals }),
};
for (const [name, pool] of Object.entries(pools)) {
  const { energy } = await adaptVqe(hartreeFock(numQubits, nElectrons), hamiltonian, pool, { gradNormTolerance: 1e-3 });
  report(`ADAPT with ${name}`, energy);
}
