import { z } from "zod";
import {
  type Choice,
  checkOptions,
  defineExtensionPoint,
  KetworkError,
  type Runtime,
  runtimeOption,
  showValue,
} from "../../extension/index.js";
import { complex } from "../../math/complex.js";
import { Tensor } from "../../math/index.js";
import { checkWholeNumber, isIndex } from "../../math/integers.js";
import { wordsOf } from "../../operators/observable.js";
import { Operator, termsOf } from "../../operators/operator.js";
import { type PauliFactor, pauliFactor, type Term } from "../../operators/terms.js";
import { type FermionHamiltonian, mappingEngines, type PauliTermList } from "./engine.js";

const MOST_MODES = 1024;

const mapSchema = z.object({ tolerance: z.number().min(0).default(1e-10) });

function checkHamiltonian(hamiltonian: FermionHamiltonian): void {
  const { coreEnergy = 0, hpq, hpqrs } = Object(hamiltonian);
  const fits = (tensor: unknown, rank: number) =>
    tensor instanceof Tensor && tensor.rank === rank && tensor.shape.every((extent) => extent === hpq.shape[0]);
  if (typeof coreEnergy === "number" && fits(hpq, 2) && (hpqrs === undefined || fits(hpqrs, 4))) return;
  const expected = "a tensor hpq of shape [n, n], and perhaps hpqrs of shape [n, n, n, n] and a number coreEnergy";
  throw new KetworkError("INVALID_ARGUMENT", `A fermion mapping takes an object with ${expected}.`);
}

function checkModeCount(numModes: number): number {
  return checkWholeNumber("The number of modes of a fermion mapping", numModes, 1, MOST_MODES);
}

function packMajoranas(majoranas: readonly Operator[], numModes: number): PauliTermList {
  const isWord = (word: unknown): boolean => word instanceof Operator && word.numTerms === 1;
  if (majoranas?.length !== 2 * numModes || !majoranas.every(isWord)) {
    throw new KetworkError(
      "INVALID_PLUGIN",
      "A fermion mapping's `majoranas` must give two Pauli words for each mode.",
    );
  }
  const terms = majoranas.map((word) => termsOf(word)[0]);
  const parts = terms.flatMap(({ coefficient }) => [coefficient.re, coefficient.im]);
  return { ...wordsOf(terms), coefficients: new Float64Array(parts) };
}

function unpackTerms({ offsets, qubits, letters, coefficients }: PauliTermList): Term[] {
  const terms: Term[] = [];
  for (let word = 0; word + 1 < offsets.length; word++) {
    const factors: PauliFactor[] = [];
    for (let place = offsets[word]; place < offsets[word + 1]; place++) {
      factors.push(pauliFactor(letters[place], qubits[place]));
    }
    terms.push({ coefficient: complex(coefficients[2 * word], coefficients[2 * word + 1]), factors });
  }
  return terms;
}

/** Takes fermions to qubits. A plugin writes `majoranas`. */
export abstract class FermionMapping {
  /** For each mode in turn, a + a† and i (a† - a), each a single Pauli word. */
  abstract majoranas(numModes: number): Operator[];

  /** In time linear in the number of integrals. Real and imaginary parts up to `tolerance`, 1e-10, are dropped. */
  map(hamiltonian: FermionHamiltonian, options?: { readonly tolerance?: number }): Operator {
    const { tolerance } = checkOptions(mapSchema, options, "a fermion mapping");
    checkHamiltonian(hamiltonian);
    const numModes = checkModeCount(hamiltonian.hpq.shape[0]);
    const majoranas = this.majoranas(numModes);
    const terms = unpackTerms(
      mappingEngines.get("native").map(hamiltonian, packMajoranas(majoranas, numModes), tolerance),
    );
    return new Operator(terms, Math.max(...majoranas.map((word) => word.numModes)));
  }
}

/** Each mapping's options under its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it in
export interface FermionMappingOptions {}

export type FermionMappingChoice = Choice<FermionMapping, FermionMappingOptions>;

export const fermionMappings = defineExtensionPoint<FermionMapping, [], FermionMappingOptions>({
  name: "fermionMappings",
  noun: "fermion mapping",
  isInstance: (value) => value instanceof FermionMapping,
});

export interface FermionToSpinOptions {
  /** "jordan-wigner" by default. */
  readonly fermionToSpin?: FermionMappingChoice;
  readonly runtime?: Runtime;
}

export function withMapping<Result>(options: FermionToSpinOptions, work: (mapping: FermionMapping) => Result): Result {
  const { instance, release } = fermionMappings.in(options.runtime).resolve(options.fermionToSpin ?? "jordan-wigner");
  try {
    return work(instance);
  } finally {
    release();
  }
}

const oneParticleSchema = z.object({
  fermionToSpin: z.custom<FermionMappingChoice>().optional(),
  runtime: runtimeOption,
});

/** a†p aq, which moves a particle from spin orbital `q` to `p`. */
export function oneParticleOp(numQubits: number, p: number, q: number, options?: FermionToSpinOptions): Operator {
  const checked = checkOptions(oneParticleSchema, options, "oneParticleOp");
  checkModeCount(numQubits);
  for (const mode of [p, q]) {
    if (isIndex(mode, numQubits)) continue;
    throw new KetworkError(
      "INVALID_QUBIT",
      `An orbital must be from 0 to ${numQubits - 1}, but got ${showValue(mode)}.`,
    );
  }
  const hpq = Tensor.real([numQubits, numQubits]);
  hpq.set([p, q], 1);
  return withMapping(checked, (mapping) => mapping.map({ hpq }));
}
