import type { Observable } from "./observable.js";
import type { PauliFactor } from "./terms.js";

/** One letter for each of some qubits, and the terms that can be read from measuring them so. */
export interface MeasurementBasis {
  /** In rising order of qubit. */
  readonly factors: readonly PauliFactor[];
  /** Indices into the observable's terms. */
  readonly terms: readonly number[];
}

interface OpenBasis {
  /** Indexed by qubit, with holes. */
  readonly factors: PauliFactor[];
  readonly terms: number[];
}

const grouped = new WeakMap<Observable, readonly MeasurementBasis[]>();

function agrees(basis: OpenBasis, factors: readonly PauliFactor[]): boolean {
  return factors.every(({ mode, letter }) => (basis.factors[mode]?.letter ?? letter) === letter);
}

function groupTerms({ terms, identity }: Observable): MeasurementBasis[] {
  // The widest terms go first: they leave the least choice, and the narrow ones then fit among them.
  const order = [...terms.keys()].sort((a, b) => terms[b].factors.length - terms[a].factors.length);
  const bases: OpenBasis[] = [];
  for (const index of order) {
    if (index === identity) continue;
    const { factors } = terms[index];
    const basis = bases.find((open) => agrees(open, factors)) ?? bases[bases.push({ factors: [], terms: [] }) - 1];
    for (const factor of factors) basis.factors[factor.mode] = factor;
    basis.terms.push(index);
  }
  return bases.map((basis) => ({ factors: Object.values(basis.factors), terms: basis.terms }));
}

/** Groups all terms but the identity into bases in which they commute qubit by qubit. */
export function measurementBases(observable: Observable): readonly MeasurementBasis[] {
  const bases = grouped.get(observable) ?? groupTerms(observable);
  grouped.set(observable, bases);
  return bases;
}
