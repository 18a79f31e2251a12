import { KetworkError, showValue } from "../extension/errors.js";
import { HeapWatch } from "../extension/heap-watch.js";
import { addComplex, type Complex, complex, conjugate, multiplyComplex } from "../math/complex.js";
import { isWholeNumber } from "../math/integers.js";
import { adjointFactor, appendFactor, matrixFactor, type TailFactor } from "./factors.js";
import { PAULI_LETTERS } from "./pauli-words.js";
import { pauliSources } from "./sources.js";

export interface PauliFactor {
  readonly kind: "pauli";
  readonly mode: number;
  /** An index into `PAULI_LETTERS`, never 0. */
  readonly letter: number;
  /** As written: "X3". Equal labels mean equal factors. */
  readonly label: string;
}

/** The coefficient, times the Pauli factors, times the tail. */
export interface Term {
  readonly coefficient: Complex;
  /** In rising order of mode, one for each, so equal products have equal labels. */
  readonly factors: readonly PauliFactor[];
  /** Bosons, fermions, matrices and callbacks, and the Paulis that cannot pass them. Never empty. */
  readonly tail?: readonly TailFactor[];
}

export const ONE = complex(1);
const POWERS_OF_I = [ONE, complex(0, 1), complex(-1), complex(0, -1)];

/** XY = iZ, YZ = iX and ZX = iY: the letter that follows each in that cycle. */
const NEXT_LETTER = [0, 3, 1, 2];

/** The most that a Map holds. */
const MAX_TERMS = 2 ** 24;
const MAX_MODE = 2 ** 31 - 1;

/** Large sums repeat a few factors millions of times, so those of low modes are made once. */
const SHARED_MODES = 1024;
const sharedFactors = new Array<PauliFactor | undefined>(4 * SHARED_MODES);

export function checkMode(mode: number): number {
  if (isWholeNumber(mode, 0, MAX_MODE)) return mode;
  const message = `An operator's qubit must be an integer from 0 to 2^31 - 1, but got ${showValue(mode)}.`;
  throw new KetworkError("INVALID_QUBIT", message);
}

export function pauliFactor(letter: number, mode: number): PauliFactor {
  const slot = 4 * mode + letter;
  if (mode < SHARED_MODES && sharedFactors[slot]) return sharedFactors[slot];
  const factor: PauliFactor = { kind: "pauli", mode, letter, label: PAULI_LETTERS[letter] + mode };
  if (mode < SHARED_MODES) sharedFactors[slot] = factor;
  return factor;
}

/** Letter `n` of a word such as "XIZ" acts on qubit `n`. */
export function factorsOfWord(word: string): PauliFactor[] {
  return [...word].flatMap((letter, mode) => (letter === "I" ? [] : pauliFactor(PAULI_LETTERS.indexOf(letter), mode)));
}

/** "X0 Z2", and "" for the identity. */
export function labelOf(factors: readonly PauliFactor[]): string {
  return factors.map((factor) => factor.label).join(" ");
}

/** The whole product, as `toString` writes it. */
export function labelOfTerm({ factors, tail }: Term): string {
  return tail ? [...factors, ...tail].map((factor) => factor.label).join(" ") : labelOf(factors);
}

const asMatrix = ({ letter, mode }: PauliFactor): TailFactor => matrixFactor(pauliSources[letter - 1], [mode]);

/** The whole product from left to right, with the Paulis as matrices. */
export function allFactors({ factors, tail = [] }: Term): TailFactor[] {
  return [...factors.map(asMatrix), ...tail];
}

export function scaleTerm({ coefficient, factors, tail }: Term, scale: Complex): Term {
  const scaled = multiplyComplex(coefficient, scale);
  return tail ? { coefficient: scaled, factors, tail } : { coefficient: scaled, factors };
}

export function adjointTerm({ coefficient, factors, tail }: Term): Term {
  const head = { coefficient: conjugate(coefficient), factors };
  if (!tail) return head;
  const reversed = { coefficient: ONE, factors: [], tail: tail.map(adjointFactor).reverse() };
  return multiplyWithTails(multiplyWithTails({ coefficient: ONE, factors: [] }, reversed), head);
}

function multiplyWithTails(left: Term, right: Term): Term {
  const tail = [...(left.tail ?? [])];
  const isBlocked = ({ mode }: PauliFactor) => tail.some((factor) => factor.modes.includes(mode));
  const head = multiplyTerms(
    { coefficient: left.coefficient, factors: left.factors },
    { coefficient: right.coefficient, factors: right.factors.filter((factor) => !isBlocked(factor)) },
  );
  let sign = 1;
  for (const factor of [...right.factors.filter(isBlocked).map(asMatrix), ...(right.tail ?? [])]) {
    sign *= appendFactor(tail, factor);
  }
  return scaleTerm({ ...head, tail }, complex(sign));
}

export function multiplyTerms(left: Term, right: Term): Term {
  if (left.tail || right.tail) return multiplyWithTails(left, right);
  if (left.factors.length === 0) return scaleTerm(right, left.coefficient);
  if (right.factors.length === 0) return scaleTerm(left, right.coefficient);
  const factors: PauliFactor[] = [];
  let quarterTurns = 0;
  let next = 0;
  for (const factor of left.factors) {
    while (next < right.factors.length && right.factors[next].mode < factor.mode) factors.push(right.factors[next++]);
    if (next === right.factors.length || right.factors[next].mode > factor.mode) {
      factors.push(factor);
      continue;
    }
    const { letter } = right.factors[next++];
    if (letter === factor.letter) continue;
    factors.push(pauliFactor(factor.letter ^ letter, factor.mode));
    quarterTurns += NEXT_LETTER[factor.letter] === letter ? 1 : 3;
  }
  while (next < right.factors.length) factors.push(right.factors[next++]);
  const coefficient = multiplyComplex(left.coefficient, right.coefficient);
  return { coefficient: multiplyComplex(coefficient, POWERS_OF_I[quarterTurns % 4]), factors };
}

/** Drops the terms that are exactly zero, and no others: a tiny coefficient may be meant. */
export function withoutZeros(terms: readonly Term[]): Term[] {
  return terms.filter(({ coefficient: { re, im } }) => {
    if (Number.isFinite(re) && Number.isFinite(im)) return re !== 0 || im !== 0;
    throw new KetworkError("INVALID_ARGUMENT", "An operator's coefficient is too large for a double. Scale it down.");
  });
}

/** Adds up like terms, in order of first appearance. */
export function mergeTerms(terms: Iterable<Term>): Term[] {
  const merged: Term[] = [];
  const places = new Map<string, number>();
  const heap = new HeapWatch("The operator");
  for (const term of terms) {
    const label = labelOfTerm(term);
    const place = places.get(label);
    heap.count();
    if (place === undefined && merged.length === MAX_TERMS) {
      throw new KetworkError("LIMIT_EXCEEDED", `An operator may have ${MAX_TERMS} terms. Work with it in parts.`);
    }
    if (place === undefined) places.set(label, merged.push(term) - 1);
    else merged[place] = { ...term, coefficient: addComplex(merged[place].coefficient, term.coefficient) };
  }
  return withoutZeros(merged);
}

function* pairProducts(left: readonly Term[], right: readonly Term[]): Generator<Term> {
  for (const first of left) for (const second of right) yield multiplyTerms(first, second);
}

export const hasTail = (term: Term): boolean => term.tail !== undefined;

/** Both sums must be merged, and the product is. */
export function multiplySums(left: readonly Term[], right: readonly Term[]): Term[] {
  if (left.some(hasTail) || right.some(hasTail)) return mergeTerms(pairProducts(left, right));
  // One Pauli product is invertible, so it takes distinct terms to distinct terms.
  if (right.length === 1) return withoutZeros(left.map((term) => multiplyTerms(term, right[0])));
  if (left.length === 1) return withoutZeros(right.map((term) => multiplyTerms(left[0], term)));
  return mergeTerms(pairProducts(left, right));
}
