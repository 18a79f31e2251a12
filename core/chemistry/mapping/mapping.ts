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
import { Operator, termsOf } from "../../operators/operator.js";
import { multiplyTerms, ONE, scaleTerm, type Term } from "../../operators/terms.js";
import { forEachMajoranaTerm } from "./majorana-form.js";

/** coreEnergy + Σ hpq a†p aq + Σ hpqrs a†p a†q ar as. It need not be Hermitian. */
export interface FermionHamiltonian {
  readonly coreEnergy?: number;
  readonly hpq: Tensor<"real" | "complex">;
  readonly hpqrs?: Tensor<"real" | "complex">;
}

const MOST_TERMS = 2_000_000;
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

/** Products of two and of four Pauli words. Those of two are kept. */
class WordProducts {
  readonly #words: readonly Term[];
  readonly #pairs = new Map<number, Term>();

  constructor(majoranas: readonly Operator[], numModes: number) {
    if (
      majoranas?.length !== 2 * numModes ||
      !majoranas.every((word) => word instanceof Operator && word.numTerms === 1)
    ) {
      throw new KetworkError(
        "INVALID_PLUGIN",
        "A fermion mapping's `majoranas` must give two Pauli words for each mode.",
      );
    }
    this.#words = majoranas.map((word) => termsOf(word)[0]);
  }

  of(numbers: readonly number[]): Term {
    if (numbers.length === 0) return { coefficient: ONE, factors: [] };
    const first = this.#pair(numbers[0], numbers[1]);
    return numbers.length === 2 ? first : multiplyTerms(first, this.#pair(numbers[2], numbers[3]));
  }

  #pair(first: number, second: number): Term {
    const key = first * this.#words.length + second;
    const known = this.#pairs.get(key);
    if (known) return known;
    const product = multiplyTerms(this.#words[first], this.#words[second]);
    this.#pairs.set(key, product);
    return product;
  }
}

/** Takes fermions to qubits. A plugin writes `majoranas`. */
export abstract class FermionMapping {
  /** For each mode in turn, a + a† and i (a† - a), each a single Pauli word. */
  abstract majoranas(numModes: number): Operator[];

  /** In time linear in the number of integrals. Real and imaginary parts up to `tolerance`, 1e-10, are dropped. */
  map(hamiltonian: FermionHamiltonian, options?: { readonly tolerance?: number }): Operator {
    const { tolerance } = checkOptions(mapSchema, options, "a fermion mapping");
    checkHamiltonian(hamiltonian);
    const { coreEnergy = 0, hpq, hpqrs } = hamiltonian;
    const numModes = checkModeCount(hpq.shape[0]);
    const majoranas = this.majoranas(numModes);
    const products = new WordProducts(majoranas, numModes);
    const kept = (part: number) => (Math.abs(part) > tolerance ? part : 0);
    const terms: Term[] = [];
    forEachMajoranaTerm(coreEnergy, hpq, hpqrs, tolerance, (re, im, numbers) => {
      if (!Number.isFinite(re + im)) throw new KetworkError("INVALID_ARGUMENT", "The integrals must all be finite.");
      if (kept(re) === 0 && kept(im) === 0) return;
      if (terms.push(scaleTerm(products.of(numbers), complex(kept(re), kept(im)))) <= MOST_TERMS) return;
      const message = `The qubit Hamiltonian has over ${MOST_TERMS} terms, which is the limit. Choose an active space.`;
      throw new KetworkError("LIMIT_EXCEEDED", message);
    });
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
