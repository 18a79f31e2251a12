import { z } from "zod";
import { type JobOptions, jobOptions } from "../extension/index.js";
import { BasisSet } from "./basis/basis-set.js";
import type { ChemistryDriverChoice } from "./driver.js";
import type { FermionMappingChoice } from "./mapping/mapping.js";

export interface MoleculeOptions extends JobOptions {
  /** A name, or what `parseBasis` gives; "sto-3g" by default. */
  readonly basis?: string | BasisSet;
  readonly charge?: number;
  /** The number of unpaired electrons; by default 0, or that of given integrals. */
  readonly spin?: number;
  /** "builtin" by default. */
  readonly driver?: ChemistryDriverChoice;
  /** "jordan-wigner" by default. */
  readonly fermionToSpin?: FermionMappingChoice;
  /** Different orbitals for the two spins. */
  readonly unrestricted?: boolean;
  /** The electrons of the active space; all by default. The others are frozen in the lowest orbitals. */
  readonly neleCas?: number;
  /** The orbitals of the active space; by default all that are not frozen. */
  readonly norbCas?: number;
  readonly mp2?: boolean;
  readonly ccsd?: boolean;
  readonly casci?: boolean;
  readonly casscf?: boolean;
  /** CASCI and CASSCF take MP2's natural orbitals. It implies `mp2`. */
  readonly natorb?: boolean;
  /** The Hamiltonian is over natural orbitals. It implies `natorb`. */
  readonly integralsNatorb?: boolean;
  /** The Hamiltonian is over CASSCF's orbitals. It implies `casscf`. */
  readonly integralsCasscf?: boolean;
  /** The Hamiltonian is over Hartree-Fock orbitals. That is the default for atoms; given integrals keep their own. */
  readonly integralsHf?: boolean;
  /** The most SCF cycles; 100 by default. */
  readonly cycles?: number;
  readonly initGuess?: "minao" | "atom" | "hcore" | "huckel";
  /** The most megabytes that one step may take; 4000 by default. */
  readonly memory?: number;
  /** Point-group symmetry, which the driver "pyscf" has. */
  readonly symmetry?: boolean;
  readonly type?: "gas-phase" | "gas_phase";
  /** Writes what is solved, and each energy, to standard error. */
  readonly verbose?: boolean;
}

const flag = z.boolean().default(false);

export const moleculeSchema = z.object({
  ...jobOptions,
  basis: z
    .custom<string | BasisSet>(
      (value) => typeof value === "string" || value instanceof BasisSet,
      "expected a name, or what parseBasis gives",
    )
    .optional(),
  charge: z.int().default(0),
  spin: z.int().min(0).optional(),
  driver: z.custom<ChemistryDriverChoice>().default("builtin"),
  fermionToSpin: z.custom<FermionMappingChoice>().default("jordan-wigner"),
  unrestricted: flag,
  neleCas: z.int().min(0).optional(),
  norbCas: z.int().min(1).max(10_000).optional(),
  mp2: flag,
  ccsd: flag,
  casci: flag,
  casscf: flag,
  natorb: flag,
  integralsNatorb: flag,
  integralsCasscf: flag,
  integralsHf: flag,
  cycles: z.int().min(1).max(1e6).default(100),
  initGuess: z.enum(["minao", "atom", "hcore", "huckel"]).default("minao"),
  memory: z.number().positive().default(4000),
  symmetry: flag,
  type: z.enum(["gas-phase", "gas_phase"]).optional(),
  potfile: z.undefined("potential files are not supported, and only molecules in the gas phase are").optional(),
  verbose: flag,
});

export type CheckedMoleculeOptions = z.output<typeof moleculeSchema>;
