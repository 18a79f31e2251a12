import { type Atom, createMolecule, parseXyz } from "ketwork/chemistry";
import { uccsdAnsatz, vqe } from "ketwork/solvers";
import { type Row, timed, within } from "../frame/row.js";
import { range } from "../inputs/random.js";

interface Job {
  readonly atoms: readonly Atom[];
  readonly basis: string;
  readonly neleCas?: number;
  readonly norbCas?: number;
}

type Method = "casci" | "casscf" | "ccsd";

const nitrogen = parseXyz("N 0 0 0\nN 0 0 1.0977");
const lithiumHydride = parseXyz("Li 0 0 0\nH 0 0 1.5949");
const water = parseXyz("O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692");

const hexagon = (element: string, radius: number): Atom[] =>
  range(6).map((n) => [element, [radius * Math.cos((n * Math.PI) / 3), radius * Math.sin((n * Math.PI) / 3), 0]]);
const benzene = [...hexagon("C", 1.397), ...hexagon("H", 2.481)];

function energyRow(name: string, method: Method, job: Job): Row<Job & { method: Method }, number> {
  return {
    name,
    prepare: () => ({ ...job, method }),
    measure: ({ atoms, basis, neleCas, norbCas }) =>
      timed(async () => {
        const { energies, hamiltonian } = await createMolecule(atoms, { basis, neleCas, norbCas, [method]: true });
        return (hamiltonian.numTerms > 0 && energies[method]) || Number.NaN;
      }),
    peers: [{ label: "PySCF + OpenFermion", module: "peer_chemistry", function: "pyscf" }],
    agree: within(1e-6),
  };
}

function uccsdRow(name: string, atoms: readonly Atom[]): Row<Job, number> {
  return {
    name,
    prepare: () => ({ atoms, basis: "sto-3g" }),
    measure: ({ basis }) =>
      timed(async () => {
        const { hamiltonian, nOrbitals, nElectrons } = await createMolecule(atoms, { basis });
        return (await vqe(uccsdAnsatz(2 * nOrbitals, nElectrons), hamiltonian)).energy;
      }),
    peers: [{ label: "those + Lightning", module: "peer_chemistry", function: "lightning" }],
    // The peer's excitations have no Z strings, so its minimum is a little different.
    agree: within(1e-3),
  };
}

export default [
  energyRow("N2, STO-3G, full CI", "casci", { atoms: nitrogen, basis: "sto-3g" }),
  energyRow("benzene, 6-31G, CASCI(4, 4)", "casci", { atoms: benzene, basis: "6-31g", neleCas: 4, norbCas: 4 }),
  energyRow("benzene, cc-pVDZ, CASCI(4, 4)", "casci", { atoms: benzene, basis: "cc-pvdz", neleCas: 4, norbCas: 4 }),
  energyRow("N2, cc-pVDZ, CASSCF(6, 6)", "casscf", { atoms: nitrogen, basis: "cc-pvdz", neleCas: 6, norbCas: 6 }),
  energyRow("water, cc-pVDZ, CCSD", "ccsd", { atoms: water, basis: "cc-pvdz", neleCas: 2, norbCas: 2 }),
  uccsdRow("LiH, STO-3G, VQE with UCCSD", lithiumHydride),
  uccsdRow("water, STO-3G, VQE with UCCSD", water),
];
