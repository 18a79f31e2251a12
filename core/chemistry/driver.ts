import { type Choice, defineExtensionPoint, type JobControl } from "../extension/index.js";
import type { BasisSet } from "./basis/basis-set.js";
import type { Nucleus } from "./geometry.js";
import type { OrbitalIntegrals } from "./integrals.js";

/** Total energies in hartree, of the methods that were asked for. */
export interface Energies {
  /** For integrals that were given in place of atoms, their constant. */
  readonly nuclearRepulsion: number;
  readonly hf: number;
  readonly mp2?: number;
  readonly ccsd?: number;
  readonly casci?: number;
  readonly casscf?: number;
}

/** "given" are those of integrals that were given in place of atoms, and "natural" are MP2's. */
export type OrbitalKind = "given" | "hf" | "natural" | "casscf";

export interface AtomsInBasis {
  readonly atoms: readonly Nucleus[];
  /** A name, if Ketwork has no basis set of that name; the driver may know it. */
  readonly basis: BasisSet | string;
}

/** What `createMolecule` asks of a driver. It has been checked: the counts are possible, and the methods agree. */
export interface ChemistryProblem {
  readonly system: AtomsInBasis | OrbitalIntegrals;
  /** All of them, the frozen ones too. */
  readonly nElectrons: number;
  readonly spin: number;
  /** How many orbitals stay doubly occupied, outside the active space. */
  readonly frozenOrbitals: number;
  /** Undefined for all that are not frozen. */
  readonly activeOrbitals?: number;
  readonly unrestricted: boolean;
  readonly symmetry: boolean;
  readonly cycles: number;
  /** In MB. */
  readonly memory: number;
  readonly initGuess: "minao" | "atom" | "hcore" | "huckel";
  readonly mp2: boolean;
  readonly ccsd: boolean;
  readonly casci: boolean;
  readonly casscf: boolean;
  /** The orbitals of CASCI, which CASSCF starts from. */
  readonly casOrbitals: Exclude<OrbitalKind, "casscf">;
  /** The orbitals of the solution's integrals. */
  readonly integralOrbitals: OrbitalKind;
}

export interface ChemistrySolution {
  readonly energies: Energies;
  /** Of the active space. */
  readonly integrals: OrbitalIntegrals;
}

/** Does the classical chemistry. What it cannot do it refuses with `UNSUPPORTED`, and never ignores. */
export abstract class ChemistryDriver {
  abstract solve(problem: ChemistryProblem, control: JobControl): ChemistrySolution | Promise<ChemistrySolution>;
}

/** Each driver's options under its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it in
export interface ChemistryDriverOptions {}

export type ChemistryDriverChoice = Choice<ChemistryDriver, ChemistryDriverOptions>;

export const chemistryDrivers = defineExtensionPoint<ChemistryDriver, [], ChemistryDriverOptions>({
  name: "chemistryDrivers",
  noun: "chemistry driver",
  isInstance: (value) => value instanceof ChemistryDriver,
});
