import { KetworkError, showValue } from "../extension/index.js";
import { findBasis } from "./basis/library.js";
import type { ChemistryProblem } from "./driver.js";
import { checkGeometry } from "./geometry.js";
import { isOrbitalIntegrals } from "./integrals.js";
import type { CheckedMoleculeOptions } from "./options.js";

const wrongOptions = (message: string) => new KetworkError("INVALID_OPTION", message);

async function systemOf(source: unknown, { basis }: CheckedMoleculeOptions): Promise<ChemistryProblem["system"]> {
  if (Array.isArray(source)) {
    const atoms = checkGeometry(source);
    const wanted = basis ?? "sto-3g";
    const found = typeof wanted === "string" ? await findBasis(wanted) : wanted;
    for (const { symbol } of atoms) found?.shellsOf(symbol);
    return { atoms, basis: found ?? wanted };
  }
  if (!isOrbitalIntegrals(source)) {
    const expected = 'atoms, such as [["H", [0, 0, 0]], ...] or what parseXyz gives, or what parseFcidump gives';
    throw new KetworkError("INVALID_ARGUMENT", `createMolecule takes ${expected}, but got ${showValue(source)}.`);
  }
  if (basis !== undefined) throw wrongOptions("Integrals come with their orbitals, so `basis` does not apply.");
  return source;
}

function countElectrons(system: ChemistryProblem["system"], { charge, spin: asked }: CheckedMoleculeOptions) {
  const neutral =
    "atoms" in system ? system.atoms.reduce((sum, atom) => sum + atom.atomicNumber, 0) : system.nElectrons;
  const nElectrons = neutral - charge;
  const spin = asked ?? ("atoms" in system ? 0 : system.spin);
  if (nElectrons < 1) throw wrongOptions(`A charge of ${charge} leaves no electrons of the ${neutral}.`);
  if (spin > nElectrons || (nElectrons - spin) % 2 !== 0) {
    const rule = `it must be ${nElectrons % 2 === 0 ? "even" : "odd"} and at most ${nElectrons}`;
    const cause = `${nElectrons} electrons (charge ${charge}) cannot have spin ${spin}`;
    throw wrongOptions(`${cause}. The spin is the number of unpaired electrons, so ${rule}.`);
  }
  return { nElectrons, spin };
}

function countFrozenOrbitals(nElectrons: number, spin: number, options: CheckedMoleculeOptions): number {
  const { neleCas = nElectrons, norbCas } = options;
  if (neleCas > nElectrons || neleCas < spin || (nElectrons - neleCas) % 2 !== 0) {
    const rule = `from ${spin} to ${nElectrons} in steps of 2, since the frozen ones are paired`;
    throw wrongOptions(`The active space cannot have ${neleCas} electrons. It can have ${rule}.`);
  }
  if (norbCas !== undefined && (neleCas + spin) / 2 > norbCas) {
    throw wrongOptions(`${neleCas} active electrons with spin ${spin} do not fit in ${norbCas} active orbitals.`);
  }
  return (nElectrons - neleCas) / 2;
}

function chooseMethods(hasAtoms: boolean, options: CheckedMoleculeOptions) {
  const { integralsHf, integralsNatorb, integralsCasscf } = options;
  if ([integralsHf, integralsNatorb, integralsCasscf].filter(Boolean).length > 1) {
    throw wrongOptions("Set only one of integralsHf, integralsNatorb and integralsCasscf.");
  }
  const natorb = options.natorb || integralsNatorb;
  const plain = hasAtoms || integralsHf ? "hf" : "given";
  const special = integralsNatorb ? "natural" : "casscf";
  return {
    mp2: options.mp2 || natorb,
    ccsd: options.ccsd,
    casci: options.casci,
    casscf: options.casscf || integralsCasscf,
    casOrbitals: natorb ? "natural" : plain,
    integralOrbitals: integralsNatorb || integralsCasscf ? special : plain,
  } as const;
}

export async function poseProblem(source: unknown, options: CheckedMoleculeOptions): Promise<ChemistryProblem> {
  const system = await systemOf(source, options);
  const { nElectrons, spin } = countElectrons(system, options);
  const { unrestricted, symmetry, cycles, memory, initGuess } = options;
  return {
    system,
    nElectrons,
    spin,
    frozenOrbitals: countFrozenOrbitals(nElectrons, spin, options),
    activeOrbitals: options.norbCas,
    unrestricted,
    symmetry,
    cycles,
    memory,
    initGuess,
    ...chooseMethods("atoms" in system, options),
  };
}
