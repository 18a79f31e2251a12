import type { Energies, OrbitalIntegrals, OrbitalKind, PauliTermList, Shell } from "../../core/chemistry/index.js";
import { nativeDomain } from "../addon.js";
import type { WithAsync } from "../job.js";

export interface NativeAtom {
  readonly charge: number;
  /** In bohr. */
  readonly position: readonly number[];
  readonly shells: readonly Shell[];
}

export interface NativeIntegrals {
  readonly orbitals: number;
  readonly constant: number;
  readonly oneBody: Float64Array;
  readonly twoBody: Float64Array;
}

/** As `Request` in solve.h. */
export interface NativeRequest {
  readonly system: { readonly atoms: readonly NativeAtom[] } | NativeIntegrals;
  readonly alphaElectrons: number;
  readonly betaElectrons: number;
  readonly unrestricted: boolean;
  readonly cycles: number;
  readonly startsFromCore: boolean;
  readonly mp2: boolean;
  readonly ccsd: boolean;
  readonly casci: boolean;
  readonly casscf: boolean;
  readonly frozenOrbitals: number;
  readonly activeOrbitals: number;
  readonly activeChoice: OrbitalKind;
  readonly resultChoice: OrbitalKind;
  /** In bytes. */
  readonly memoryLimit: number;
}

interface Tasks {
  solve(request: NativeRequest): { readonly energies: Energies } & Omit<OrbitalIntegrals, "nElectrons" | "spin">;
}

interface Functions {
  /** The length of a tensor tells whether it is real or complex. */
  mapToQubits(
    numModes: number,
    majoranas: PauliTermList,
    tolerance: number,
    coreEnergy: number,
    hpq: Float64Array,
    hpqrs: Float64Array | undefined,
  ): PauliTermList;
}

export function nativeChemistry(): WithAsync<Tasks> & Functions {
  return nativeDomain("chemistry");
}
