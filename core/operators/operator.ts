import { KetworkError, showValue } from "../extension/errors.js";
import { type Complex, isScalar, type Scalar, toComplex } from "../math/complex.js";
import type { Tensor } from "../math/tensor.js";
import { formatTerms } from "./format.js";
import { matrixOfTerms } from "./matrix.js";
import { adjointTerm, labelOf, mergeTerms, multiplySums, type Term, withoutZeros } from "./terms.js";

export interface PauliTerm {
  readonly coefficient: Complex;
  /** "X0 Z2", in rising order of qubit; "" for the identity. */
  readonly factors: string;
}

/** A sum that nothing has read yet. Putting off the merge keeps a chain of `add` calls linear. */
interface PendingSum {
  readonly left: Operator;
  readonly right: Operator;
  /** How many terms there are before merging. */
  readonly size: number;
}

type Content = readonly Term[] | PendingSum;

const isPending = (content: Content): content is PendingSum => !Array.isArray(content);

/** The merged terms. They are for core's algorithms, and not part of the public class. */
export let termsOf: (operator: Operator) => readonly Term[];

/** An immutable sum of products. Make one with `op`, `parseOperator` or `spin`. */
export class Operator {
  /** One more than the highest qubit or mode that it names, even in an identity or in terms that cancel. */
  readonly numModes: number;
  #content: Content;

  static {
    termsOf = (operator) => operator.#terms();
  }

  constructor(content: Content, numModes: number) {
    this.#content = content;
    this.numModes = numModes;
  }

  get numTerms(): number {
    return this.#terms().length;
  }

  add(other: Operator | Scalar): Operator {
    const right = toOperator(other, "add");
    // With one side merged, the pending sums form a chain, and a shared operand is never walked twice.
    (this.#size() < right.#size() ? this : right).#terms();
    const sum = { left: this, right, size: this.#size() + right.#size() };
    return new Operator(sum, Math.max(this.numModes, right.numModes));
  }

  sub(other: Operator | Scalar): Operator {
    return this.add(toOperator(other, "sub").mul(-1));
  }

  /** This operator times `other`, which therefore acts on a state first. */
  mul(other: Operator | Scalar): Operator {
    const right = toOperator(other, "mul");
    return new Operator(multiplySums(this.#terms(), right.#terms()), Math.max(this.numModes, right.numModes));
  }

  /** The Hermitian conjugate. */
  dag(): Operator {
    return new Operator(this.#terms().map(adjointTerm), this.numModes);
  }

  /** Like terms are merged, in order of first appearance. */
  pauliTerms(): PauliTerm[] {
    return this.#terms().map((term) => ({ coefficient: toComplex(term.coefficient), factors: labelOf(term.factors) }));
  }

  /** The dense matrix, mode 0 the least significant. `dimensions` may add idle modes; by default all are qubits. */
  toMatrix(dimensions?: readonly number[]): Tensor<"complex"> {
    return matrixOfTerms(this.#terms(), this.numModes, dimensions);
  }

  /** Text from which `parseOperator` makes exactly this operator. */
  toString(): string {
    return formatTerms(this.#terms(), this.numModes);
  }

  toJSON(): string {
    return this.toString();
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `op\`${this}\``;
  }

  #size(): number {
    return isPending(this.#content) ? this.#content.size : this.#content.length;
  }

  #terms(): readonly Term[] {
    if (!isPending(this.#content)) return this.#content;
    const terms: Term[] = [];
    const unread: Content[] = [this.#content];
    for (let next = unread.pop(); next; next = unread.pop()) {
      if (isPending(next)) unread.push(next.right.#content, next.left.#content);
      else for (const term of next) terms.push(term);
    }
    this.#content = mergeTerms(terms);
    return this.#content;
  }
}

/** A number stands for that multiple of the identity. `owner` is the function that was given `value`. */
export function toOperator(value: unknown, owner: string): Operator {
  if (value instanceof Operator) return value;
  if (isScalar(value)) return new Operator(withoutZeros([{ coefficient: toComplex(value), factors: [] }]), 0);
  const expected = "an operator, a finite number or { re, im }";
  throw new KetworkError("INVALID_ARGUMENT", `${owner} takes ${expected}, but got ${showValue(value)}.`);
}
