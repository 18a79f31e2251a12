import { defineExtensionPoint } from "../../extension/index.js";
import type { Tensor } from "../../math/index.js";
import type { PauliWords } from "../../operators/pauli-words.js";

/** coreEnergy + Σ hpq a†p aq + Σ hpqrs a†p a†q ar as. It need not be Hermitian. */
export interface FermionHamiltonian {
  readonly coreEnergy?: number;
  readonly hpq: Tensor<"real" | "complex">;
  readonly hpqrs?: Tensor<"real" | "complex">;
}

/** Pauli words, each with a complex coefficient. Those are interleaved. */
export interface PauliTermList extends PauliWords {
  readonly coefficients: Float64Array;
}

export interface MappingEngine {
  /** `majoranas` has two terms for each mode. No two words of the result are alike if those anticommute. */
  map(hamiltonian: FermionHamiltonian, majoranas: PauliTermList, tolerance: number): PauliTermList;
}

/** Core asks for "native". */
export const mappingEngines = defineExtensionPoint<MappingEngine>({ name: "mappingEngines", noun: "mapping engine" });
