import { KetworkError, showValue } from "../extension/errors.js";
import { Operator, termsOf } from "./operator.js";
import type { PauliWords } from "./pauli-words.js";
import { labelOf, type Term } from "./terms.js";

/** A Hermitian operator, compiled for a simulator. Word `n` is that of `terms[n]`. */
export interface Observable {
  readonly terms: readonly Term[];
  readonly words: PauliWords;
  readonly coefficients: Float64Array;
  /** Which term is the identity; -1 if none is. */
  readonly identity: number;
  readonly numQubits: number;
}

/** Products of Hermitian operators leave imaginary rounding errors, up to this share of the largest coefficient. */
const HERMITIAN_TOLERANCE = 1e-10;

const compiled = new WeakMap<Operator, Observable>();

function checkHermitian(terms: readonly Term[]): void {
  const largest = terms.reduce((size, { coefficient }) => Math.max(size, Math.abs(coefficient.re)), 0);
  const odd = terms.find(({ coefficient }) => Math.abs(coefficient.im) > HERMITIAN_TOLERANCE * largest);
  if (!odd) return;
  const cause = `${labelOf(odd.factors) || "the identity"} has a coefficient with imaginary part ${odd.coefficient.im}`;
  const cure = "Observe its Hermitian part, A.add(A.dag()).mul(0.5).";
  throw new KetworkError("INVALID_ARGUMENT", `An observable must be Hermitian, but ${cause}. ${cure}`);
}

export function wordsOf(terms: readonly Term[]): PauliWords {
  const offsets = new Uint32Array(terms.length + 1);
  for (let word = 0; word < terms.length; word++) offsets[word + 1] = offsets[word] + terms[word].factors.length;
  const qubits = new Uint32Array(offsets[terms.length]);
  const letters = new Uint8Array(qubits.length);
  let next = 0;
  for (const { factors } of terms) {
    for (let place = 0; place < factors.length; place++) {
      qubits[next] = factors[place].mode;
      letters[next++] = factors[place].letter;
    }
  }
  return { offsets, qubits, letters };
}

/** Compiles an operator once: the same operator always gives the same object. */
export function toObservable(operator: Operator): Observable {
  const known = compiled.get(operator);
  if (known) return known;
  if (!(operator instanceof Operator)) {
    const message = `Expected an operator from op, parseOperator or spin, but got ${showValue(operator)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const terms = termsOf(operator);
  checkHermitian(terms);
  const observable = {
    terms,
    words: wordsOf(terms),
    coefficients: Float64Array.from(terms, (term) => term.coefficient.re),
    identity: terms.findIndex((term) => term.factors.length === 0),
    numQubits: operator.numModes,
  };
  compiled.set(operator, observable);
  return observable;
}

export function checkObservableFits({ numQubits: needed }: Observable, numQubits: number): void {
  if (needed <= numQubits) return;
  const message = `The observable acts on qubit ${needed - 1}, but there are only qubits 0 to ${numQubits - 1}.`;
  throw new KetworkError("INVALID_QUBIT", message);
}

/** The operator's expectation from those of its words. The identity's is set to 1, free of a state's rounding. */
export function weighTerms({ coefficients, identity }: Observable, values: Float64Array): number {
  if (identity >= 0) values[identity] = 1;
  let sum = 0;
  for (let term = 0; term < coefficients.length; term++) sum += coefficients[term] * values[term];
  return sum;
}
