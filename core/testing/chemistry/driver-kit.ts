import { z } from "zod";
import {
  type Atom,
  type ChemistryDriverChoice,
  createMolecule,
  type Energies,
  type Molecule,
  type MoleculeOptions,
} from "../../chemistry/index.js";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { assertClose, assertEqual, assertRefuses } from "../assertions.js";
import { type ConformanceCheck, check, checkOrRefusal } from "../check.js";

const schema = z.object({ runtime: runtimeOption });

const TOLERANCE = 1e-6;

const onAxis = (...places: [string, number][]): Atom[] => places.map(([element, z]) => [element, [0, 0, z]]);

const HYDROGEN = onAxis(["H", 0], ["H", 0.7474]);
const HYDROGEN_CHAIN = onAxis(["H", 0], ["H", 0.9], ["H", 2]);
const LITHIUM_HYDRIDE = onAxis(["Li", 0], ["H", 1.5949]);

/** In STO-3G, by PySCF 2.15.1. For two electrons CCSD is exact, and with every orbital active so is CASSCF. */
const HYDROGEN_ENERGIES = {
  hf: -1.11632556,
  mp2: -1.12963723,
  ccsd: -1.13717571,
  casci: -1.13717571,
  casscf: -1.13717571,
};
const LITHIUM_HYDRIDE_HF = -7.86202697;

/** The energy of the determinant that fills the first orbitals of each spin. */
function determinantEnergy({ nElectrons, spin, coreEnergy, hpq, hpqrs }: Molecule): number {
  const alpha = (nElectrons + spin) / 2;
  const filled = Array.from({ length: nElectrons }, (_, n) => (n < alpha ? 2 * n : 2 * (n - alpha) + 1));
  const pairs = filled.flatMap((p) => filled.map((q) => hpqrs.at([p, q, q, p]) - hpqrs.at([p, q, p, q])));
  return [...filled.map((p) => hpq.at([p, p])), ...pairs].reduce((sum, part) => sum + part, coreEnergy);
}

function assertConsistent(molecule: Molecule, sizes: readonly [electrons: number, orbitals: number]): void {
  assertEqual([molecule.nElectrons, molecule.nOrbitals], sizes, "the active electrons and orbitals");
  assertClose(determinantEnergy(molecule), molecule.energies.hf, TOLERANCE, "the integrals' Hartree-Fock energy");
}

function assertEnergy(molecule: Molecule, method: keyof Energies, expected: number): void {
  assertClose(molecule.energies[method] ?? Number.NaN, expected, TOLERANCE, `the ${method} energy`);
}

/** Checks a chemistry driver on small molecules. Beyond restricted Hartree-Fock, it may refuse what it does not do. */
export function chemistryDriverConformance(
  driver: ChemistryDriverChoice,
  options?: { readonly runtime?: Runtime },
): ConformanceCheck[] {
  const { runtime } = checkOptions(schema, options, "chemistryDriverConformance");
  const solve = (atoms: Atom[], settings?: MoleculeOptions) => createMolecule(atoms, { ...settings, driver, runtime });
  return [
    check("finds the Hartree-Fock state of LiH, and its integrals", async () => {
      const molecule = await solve(LITHIUM_HYDRIDE);
      assertEnergy(molecule, "hf", LITHIUM_HYDRIDE_HF);
      assertConsistent(molecule, [4, 6]);
    }),
    ...(["mp2", "ccsd", "casci", "casscf"] as const).map((method) =>
      checkOrRefusal(`finds the ${method} energy of H2`, async () => {
        assertEnergy(await solve(HYDROGEN, { [method]: true }), method, HYDROGEN_ENERGIES[method]);
      }),
    ),
    checkOrRefusal("folds frozen electrons into the active space", async () => {
      assertConsistent(await solve(LITHIUM_HYDRIDE, { neleCas: 2, norbCas: 2 }), [2, 2]);
    }),
    checkOrRefusal("solves an open shell", async () => {
      assertConsistent(await solve(HYDROGEN_CHAIN, { spin: 1 }), [3, 3]);
    }),
    checkOrRefusal("gives each spin its own orbitals", async () => {
      const molecule = await solve(HYDROGEN_CHAIN, { spin: 1, unrestricted: true });
      assertEqual(molecule.integrals.oneBody.length, 2, "the number of one-body matrices");
      assertConsistent(molecule, [3, 3]);
    }),
    check("gives no number for an SCF that has not converged", () =>
      assertRefuses(() => solve(LITHIUM_HYDRIDE, { cycles: 1 }), ["NOT_CONVERGED", "UNSUPPORTED"], "one SCF cycle"),
    ),
  ];
}
