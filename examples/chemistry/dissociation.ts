// Pulls lithium hydride apart, and draws the curves in the SVG file that is named, or else in dissociation.svg.
// Hartree-Fock and MP2 fail as the bond breaks; VQE with UCCSD stays with full CI.
import { writeFileSync } from "node:fs";
import { createMolecule } from "ketwork/chemistry";
import { linePlot } from "ketwork/plot";
import { uccsdAnsatz, vqe } from "ketwork/solvers";

async function energiesAt(length: number) {
  const { energies, hamiltonian, nOrbitals, nElectrons } = await createMolecule(
    [
      ["Li", [0, 0, 0]],
      ["H", [0, 0, length]],
    ],
    { basis: "sto-3g", mp2: true, casci: true },
  );
  const { energy } = await vqe(uccsdAnsatz(2 * nOrbitals, nElectrons), hamiltonian);
  return { hf: energies.hf, mp2: energies.mp2 ?? Number.NaN, exact: energies.casci ?? Number.NaN, vqe: energy };
}

const x = [1, 1.1, 1.2, 1.3, 1.4, 1.55, 1.7, 1.9, 2.1, 2.4, 2.7, 3, 3.3, 3.6, 4];
const points = await Promise.all(x.map(energiesAt));

const svg = linePlot(
  [
    { label: "Hartree-Fock", x, y: points.map((point) => point.hf), style: "line" },
    { label: "MP2", x, y: points.map((point) => point.mp2), style: "line" },
    { label: "full CI", x, y: points.map((point) => point.exact), style: "line" },
    { label: "VQE, UCCSD", x, y: points.map((point) => point.vqe), style: "points" },
  ],
  { title: "LiH in STO-3G", xLabel: "bond length (ångström)", yLabel: "energy (hartree)" },
);
writeFileSync(process.argv[2] ?? "dissociation.svg", svg);

const worst = Math.max(...points.map((point) => Math.abs(point.vqe - point.exact)));
console.log(`VQE is within ${(1000 * worst).toFixed(3)} millihartree of full CI at all ${x.length} lengths`);
