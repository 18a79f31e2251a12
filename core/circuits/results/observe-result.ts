import { KetworkError } from "../../extension/errors.js";
import { type Observable, weighTerms } from "../../operators/observable.js";
import { type Operator, termsOf, toOperator } from "../../operators/operator.js";
import { parseOperator } from "../../operators/parse.js";
import { labelOf } from "../../operators/terms.js";
import type { Origin } from "./origin.js";
import type { SampleResult } from "./sample-result.js";

export interface BasisCounts {
  /** What was measured, such as "X0 Z2". The bit strings have one bit for each of these qubits. */
  readonly basis: string;
  readonly counts: SampleResult;
}

export interface TermExpectation {
  /** "X0 Z2"; "" for the identity. */
  readonly factors: string;
  readonly coefficient: number;
  /** Of the Pauli product alone, from -1 to 1. */
  readonly expectation: number;
}

export class ObserveResult {
  readonly expectation: number;
  /** The name of the backend that ran. */
  readonly backend: string;
  /** The shots in each basis; undefined if the result is exact. */
  readonly shots?: number;
  /** Empty if the result is exact. */
  readonly bases: readonly BasisCounts[];
  /** The share of the weight that truncation dropped, as a mean over branches; undefined if nothing truncates. */
  readonly discardedWeight?: number;
  /** This process among those that ran the job together: 0 of 1, unless the backend is distributed. */
  readonly rank: number;
  readonly numRanks: number;
  readonly #observable: Observable;
  readonly #means: Float64Array;
  #meansByLabel?: Map<string, number>;

  /** @internal */
  constructor(observable: Observable, means: Float64Array, origin: Origin, shots?: number, bases: BasisCounts[] = []) {
    this.expectation = weighTerms(observable, means);
    this.backend = origin.backend;
    this.discardedWeight = origin.discardedWeight;
    this.rank = origin.rank;
    this.numRanks = origin.numRanks;
    this.shots = shots;
    this.bases = bases;
    this.#observable = observable;
    this.#means = means;
  }

  /** In the order of the operator's `pauliTerms()`. */
  terms(): TermExpectation[] {
    return this.#observable.terms.map(({ factors, coefficient }, term) => ({
      factors: labelOf(factors),
      coefficient: coefficient.re,
      expectation: this.#means[term],
    }));
  }

  /** The expectation of any real sum of the Pauli products that were observed, such as "X0 X1". */
  expectationOf(part: Operator | string): number {
    const operator = typeof part === "string" ? parseOperator(part) : toOperator(part, "expectationOf");
    this.#meansByLabel ??= new Map(this.terms().map((term) => [term.factors, term.expectation]));
    let sum = 0;
    for (const { coefficient, factors } of termsOf(operator)) {
      const mean = factors.length === 0 ? 1 : this.#meansByLabel.get(labelOf(factors));
      if (mean === undefined || coefficient.im !== 0) {
        const message = `"${operator}" is not a real sum of the observed operator's terms. Observe it on its own.`;
        throw new KetworkError("INVALID_ARGUMENT", message);
      }
      sum += coefficient.re * mean;
    }
    return sum;
  }
}
