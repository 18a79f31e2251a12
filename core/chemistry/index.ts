export type { BasisSet, Shell } from "./basis/basis-set.js";
export { basisNames } from "./basis/library.js";
export { parseBasis } from "./basis/nwchem.js";
export {
  type AtomsInBasis,
  ChemistryDriver,
  type ChemistryDriverChoice,
  type ChemistryDriverOptions,
  type ChemistryProblem,
  type ChemistrySolution,
  chemistryDrivers,
  type Energies,
  type OrbitalKind,
} from "./driver.js";
export { isFcidump, parseFcidump, toFcidump } from "./formats/fcidump.js";
export { parseXyz } from "./formats/xyz.js";
export type { Atom, Nucleus } from "./geometry.js";
export type { OrbitalIntegrals } from "./integrals.js";
export { type FermionHamiltonian, type MappingEngine, mappingEngines, type PauliTermList } from "./mapping/engine.js";
export {
  FermionMapping,
  type FermionMappingChoice,
  type FermionMappingOptions,
  type FermionToSpinOptions,
  fermionMappings,
  oneParticleOp,
} from "./mapping/mapping.js";
export { createMolecule, type Molecule } from "./molecule.js";
export type { MoleculeOptions } from "./options.js";
