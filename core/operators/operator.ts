import { KetworkError, showValue } from "../extension/errors.js";
import { type Complex, isScalar, type Scalar, toComplex } from "../math/complex.js";
import type { Tensor } from "../math/tensor.js";
import { type ParameterValues, type ScalarFunction, type ScalarSource, scalarFactor, uniqueName } from "./factors.js";
import { formatTerms } from "./format.js";
import { matrixOfTerms } from "./matrix.js";
import { builtInSource } from "./sources.js";
import {
  adjointTerm,
  hasTail,
  labelOf,
  labelOfTerm,
  mergeTerms,
  multiplySums,
  ONE,
  type Term,
  withoutZeros,
} from "./terms.js";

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
export let generalTermsOf: (operator: Operator) => readonly Term[];

/** The merged terms, for an algorithm that takes sums of Pauli products only. It refuses any other operator. */
export function termsOf(operator: Operator): readonly Term[] {
  const terms = generalTermsOf(operator);
  const other = terms.find(hasTail);
  if (!other) return terms;
  const cure = "Write it with `spin`, or use `toMatrix` or ketwork/dynamics, which take any operator.";
  throw new KetworkError("UNSUPPORTED", `Expected a sum of Pauli products, but got ${labelOfTerm(other)}. ${cure}`);
}

/** What can stand for an operator: a number or a function is that multiple of the identity. */
export type Operand = Operator | Scalar | ScalarFunction;

/** An immutable sum of products. Make one with `op`, `parseOperator`, `spin`, `boson` or `fermion`. */
export class Operator {
  /** One more than the highest qubit or mode that it names, even in an identity or in terms that cancel. */
  readonly numModes: number;
  #content: Content;

  static {
    generalTermsOf = (operator) => operator.#terms();
  }

  /** @internal */
  constructor(content: Content, numModes: number) {
    this.#content = content;
    this.numModes = numModes;
  }

  get numTerms(): number {
    return this.#terms().length;
  }

  add(other: Operand): Operator {
    const right = toOperator(other, "add");
    // With one side merged, the pending sums form a chain, and a shared operand is never walked twice.
    (this.#size() < right.#size() ? this : right).#terms();
    const sum = { left: this, right, size: this.#size() + right.#size() };
    return new Operator(sum, Math.max(this.numModes, right.numModes));
  }

  sub(other: Operand): Operator {
    return this.add(toOperator(other, "sub").mul(-1));
  }

  /** This operator times `other`, which therefore acts on a state first. */
  mul(other: Operand): Operator {
    const right = toOperator(other, "mul");
    return new Operator(multiplySums(this.#terms(), right.#terms()), Math.max(this.numModes, right.numModes));
  }

  /** The Hermitian conjugate. */
  dag(): Operator {
    const terms = this.#terms().map(adjointTerm);
    return new Operator(terms.some(hasTail) ? mergeTerms(terms) : terms, this.numModes);
  }

  /** Like terms are merged, in order of first appearance. */
  pauliTerms(): PauliTerm[] {
    return termsOf(this).map((term) => ({ coefficient: toComplex(term.coefficient), factors: labelOf(term.factors) }));
  }

  /** The dense matrix, mode 0 the least significant. `dimensions` may add idle modes; by default all are qubits. */
  toMatrix(dimensions?: readonly number[], parameters: ParameterValues = {}): Tensor<"complex"> {
    return matrixOfTerms(this.#terms(), this.numModes, dimensions, parameters);
  }

  /** Text from which `parseOperator` makes exactly this operator, unless it has callbacks or custom matrices. */
  toString(): string {
    return formatTerms(this.#terms(), this.numModes);
  }

  toJSON(): string {
    const tails = this.#terms().flatMap((term) => term.tail ?? []);
    const custom = tails.find((factor) => !builtInSource(factor.source.name));
    if (!custom) return this.toString();
    throw new KetworkError(
      "UNSUPPORTED",
      `${custom.label} has no text that could be read back. Store what it was made from.`,
    );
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

export function scalarOperator(source: ScalarSource): Operator {
  return new Operator([{ coefficient: ONE, factors: [], tail: [scalarFactor(source)] }], 0);
}

/** One function is one factor wherever it stands, so its terms merge and it is called once for all of them. */
const functionOperators = new WeakMap<ScalarFunction, Operator>();

function operatorOfFunction(value: ScalarFunction): Operator {
  const operator = functionOperators.get(value) ?? scalarOperator({ name: uniqueName("f"), value });
  functionOperators.set(value, operator);
  return operator;
}

/** `owner` is the function that was given `value`. */
export function toOperator(value: unknown, owner: string): Operator {
  if (value instanceof Operator) return value;
  if (isScalar(value)) return new Operator(withoutZeros([{ coefficient: toComplex(value), factors: [] }]), 0);
  if (typeof value === "function") return operatorOfFunction(value as ScalarFunction);
  const expected = "an operator, a finite number, { re, im } or a function of the parameters";
  throw new KetworkError("INVALID_ARGUMENT", `${owner} takes ${expected}, but got ${showValue(value)}.`);
}
