import { type Command, InvalidArgumentError } from "commander";
import {
  type Atom,
  type MoleculeOptions,
  type OrbitalIntegrals,
  parseBasis,
  parseFcidump,
  parseXyz,
} from "../registry/entries/chemistry.js";
import { isFcidump, readBytes } from "../registry/files.js";
import { wholeNumber } from "./flags.js";

const METHODS = ["mp2", "ccsd", "casci", "casscf"] as const;

type Method = (typeof METHODS)[number];

const orbitalOptions = {
  hf: { integralsHf: true },
  natural: { integralsNatorb: true },
  casscf: { integralsCasscf: true },
} as const;

export interface MoleculeFlags {
  readonly basis?: string;
  readonly charge?: number;
  readonly spin?: number;
  readonly methods?: readonly Method[];
  readonly active?: readonly number[];
  readonly orbitals?: keyof typeof orbitalOptions;
  readonly unrestricted?: boolean;
  readonly symmetry?: boolean;
  readonly cycles?: number;
  readonly initGuess?: MoleculeOptions["initGuess"];
  readonly memory?: number;
  readonly driver?: string;
}

function integer(text: string): number {
  if (/^[-+]?\d{1,6}$/.test(text.trim())) return Number(text);
  throw new InvalidArgumentError("Expected a whole number, such as 1 or -2.");
}

/** Hartree-Fock always runs, so naming it is allowed and changes nothing. */
function methodList(text: string): Method[] {
  const names = text.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (names.every((name) => ["hf", ...METHODS].includes(name))) {
    return METHODS.filter((method) => names.some((name) => name === method));
  }
  throw new InvalidArgumentError(`Expected some of ${METHODS.join(", ")}, separated by commas.`);
}

function activeSpace(text: string): number[] {
  if (/^\s*\d+\s*,\s*\d+\s*$/.test(text)) return text.split(",").map(Number);
  throw new InvalidArgumentError("Expected the numbers of electrons and of orbitals, such as 4,4.");
}

export function addMoleculeFlags(command: Command): Command {
  const orbitals = command.createOption("--orbitals <kind>", "the orbitals of the qubit Hamiltonian");
  return command
    .argument("<file>", "an .xyz file, in ångström, or an FCIDUMP")
    .option("--basis <name>", "a basis set, or the path of one in NWChem format (default: sto-3g)")
    .option("--charge <n>", "the molecule's charge (default: 0)", integer)
    .option("--spin <n>", "the number of unpaired electrons (default: 0, or the FCIDUMP's)", wholeNumber(0))
    .option("--methods <list>", `energies to find besides Hartree-Fock: ${METHODS.join(",")}`, methodList)
    .option("--active <electrons,orbitals>", "the active space; the lower orbitals are frozen", activeSpace)
    .addOption(orbitals.choices(Object.keys(orbitalOptions)))
    .option("--unrestricted", "use different orbitals for the two spins")
    .option("--symmetry", "use point-group symmetry, with --driver pyscf")
    .option("--cycles <n>", "the most SCF cycles (default: 100)", wholeNumber(1))
    .option("--init-guess <name>", "where the SCF starts: minao, atom, hcore or huckel (default: minao)")
    .option("--memory <megabytes>", "the most that one step may take (default: 4000)", wholeNumber(1))
    .option("--driver <name>", "the chemistry driver (default: builtin)");
}

export interface MoleculeInput {
  readonly source: Atom[] | OrbitalIntegrals;
  readonly options: MoleculeOptions;
}

export async function readMolecule(file: string, flags: MoleculeFlags): Promise<MoleculeInput> {
  const bytes = await readBytes(file);
  const source = isFcidump(bytes) ? parseFcidump(bytes) : parseXyz(bytes);
  const { basis, charge, spin, unrestricted, symmetry, cycles, initGuess, memory, driver } = flags;
  const isPath = basis !== undefined && /[./\\]/.test(basis);
  const options = {
    ...{ charge, spin, unrestricted, symmetry, cycles, initGuess, memory, driver },
    basis: isPath ? parseBasis(await readBytes(basis)) : basis,
    neleCas: flags.active?.[0],
    norbCas: flags.active?.[1],
    ...Object.fromEntries((flags.methods ?? []).map((method) => [method, true])),
    ...(flags.orbitals && orbitalOptions[flags.orbitals]),
  };
  return { source, options };
}

export const formatEnergy = (energy: number): string => energy.toFixed(9).padStart(15);

export function energyRows(energies: object): string[][] {
  return Object.entries(energies).map(([method, energy]) => [
    method === "nuclearRepulsion" ? "nuclear repulsion" : method.toUpperCase(),
    formatEnergy(energy),
  ]);
}
