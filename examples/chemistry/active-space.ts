// Water in cc-pVDZ has 48 spin orbitals. An active space brings it to 8 qubits, and better orbitals make more of them.
import { readFileSync } from "node:fs";
import { createMolecule, type MoleculeOptions, parseXyz } from "ketwork/chemistry";
import { uccsdAnsatz, vqe } from "ketwork/solvers";

const water = parseXyz(readFileSync(new URL("water.xyz", import.meta.url)));

const choices: Record<string, MoleculeOptions> = {
  "Hartree-Fock": {},
  "MP2 natural": { integralsNatorb: true },
  CASSCF: { natorb: true, integralsCasscf: true },
};
for (const [name, orbitals] of Object.entries(choices)) {
  const molecule = await createMolecule(water, { basis: "cc-pvdz", neleCas: 4, norbCas: 4, ...orbitals });
  const { energy } = await vqe(uccsdAnsatz(2 * molecule.nOrbitals, molecule.nElectrons), molecule.hamiltonian);
  console.log(
    `${name} orbitals: ${(1000 * (energy - molecule.energies.hf)).toFixed(1)} millihartree from Hartree-Fock`,
  );
}
