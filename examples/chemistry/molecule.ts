// From a geometry to classical energies and a qubit Hamiltonian.
import { createMolecule } from "ketwork/chemistry";

const molecule = await createMolecule(
  [
    ["H", [0, 0, 0]],
    ["H", [0, 0, 0.7474]],
  ],
  { basis: "sto-3g", fermionToSpin: "jordan-wigner", casci: true },
);

console.log(`${molecule.nElectrons} electrons in ${molecule.nOrbitals} orbitals`);
for (const [method, energy] of Object.entries(molecule.energies)) console.log(`${method}: ${energy.toFixed(6)}`);
for (const { coefficient, factors } of molecule.hamiltonian.pauliTerms()) {
  console.log(coefficient.re.toFixed(6).padStart(10), factors);
}
