import {
  type AtomsInBasis,
  basisNames,
  ChemistryDriver,
  type ChemistryProblem,
  type ChemistrySolution,
  type OrbitalIntegrals,
} from "../../../core/chemistry/index.js";
import { didYouMean, type JobControl, KetworkError, showValue } from "../../../core/extension/index.js";
import {
  type NativeAtom,
  type NativeIntegrals,
  type NativeRequest,
  nativeChemistry,
} from "../../../native/chemistry/solver.js";
import { awaitNativeJob } from "../../../native/job.js";

/** In ångström; CODATA 2010, which is PySCF's value too. */
const BOHR = 0.52917721092;
const HIGHEST_MOMENTUM = 3;

function unsupported(what: string): KetworkError {
  return new KetworkError("UNSUPPORTED", `The driver "builtin" does not have ${what}. The driver "pyscf" does.`);
}

function toNativeAtoms({ atoms, basis }: AtomsInBasis): NativeAtom[] {
  if (typeof basis === "string") {
    const known = basisNames.join(", ");
    const cure = `Built in are ${known}. For another, give a file in NWChem format, or use the driver "pyscf".`;
    throw new KetworkError(
      "UNKNOWN_NAME",
      `Unknown basis set ${showValue(basis)}.${didYouMean(basis, basisNames)} ${cure}`,
    );
  }
  return atoms.map(({ symbol, atomicNumber, position }) => {
    const shells = basis.shellsOf(symbol);
    if (shells.some(({ contractions }) => contractions.some(({ l }) => l > HIGHEST_MOMENTUM))) {
      throw unsupported(`shells above f, which the basis set has for ${symbol}`);
    }
    return { charge: atomicNumber, position: position.map((x) => x / BOHR), shells };
  });
}

function toNativeIntegrals({ nOrbitals, coreEnergy, oneBody, twoBody }: OrbitalIntegrals): NativeIntegrals {
  if (oneBody.length > 1) {
    throw new KetworkError("UNSUPPORTED", "Integrals that are given must have the same orbitals for both spins.");
  }
  return { orbitals: nOrbitals, constant: coreEnergy, oneBody: oneBody[0], twoBody: twoBody[0] };
}

function toRequest(problem: ChemistryProblem): NativeRequest {
  const { system, nElectrons, spin, initGuess } = problem;
  if (problem.symmetry) throw unsupported("the option `symmetry`");
  if (initGuess === "huckel") throw unsupported('the `initGuess` "huckel"');
  return {
    ...problem,
    system: "atoms" in system ? { atoms: toNativeAtoms(system) } : toNativeIntegrals(system),
    alphaElectrons: (nElectrons + spin) / 2,
    betaElectrons: (nElectrons - spin) / 2,
    startsFromCore: initGuess === "hcore",
    activeOrbitals: problem.activeOrbitals ?? 0,
    activeChoice: problem.casOrbitals,
    resultChoice: problem.integralOrbitals,
    memoryLimit: problem.memory * 1e6,
  };
}

export class BuiltinDriver extends ChemistryDriver {
  async solve(problem: ChemistryProblem, control: JobControl): Promise<ChemistrySolution> {
    const request = toRequest(problem);
    const { energies, ...integrals } = await awaitNativeJob(() => nativeChemistry().solveAsync(request), control);
    const nElectrons = problem.nElectrons - 2 * problem.frozenOrbitals;
    return { energies, integrals: { ...integrals, nElectrons, spin: problem.spin } };
  }
}
