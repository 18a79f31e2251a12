import { shareOf } from "../comm/index.js";
import { type Observable, wordsOf } from "./observable.js";
import { PAULI_LETTERS } from "./pauli-words.js";
import type { Term } from "./terms.js";

/** One of several ranks that divide an operator's terms among them. */
export interface Share {
  readonly rank: number;
  readonly size: number;
}

const ordered = new WeakMap<Observable, number[]>();

function flippedQubits({ factors }: Term): string {
  return String(factors.filter(({ letter }) => PAULI_LETTERS[letter] !== "Z").map(({ mode }) => mode));
}

/** Terms that flip the same qubits stay together, because a simulator reads them in one pass over the state. */
function orderOf(observable: Observable): number[] {
  const known = ordered.get(observable);
  if (known) return known;
  const groups = new Map<string, number[]>();
  for (const [index, term] of observable.terms.entries()) {
    const key = flippedQubits(term);
    if (!groups.get(key)?.push(index)) groups.set(key, [index]);
  }
  const order = [...groups.values()].flat();
  ordered.set(observable, order);
  return order;
}

/** For each rank, the numbers of its terms. */
export function termsByRank(observable: Observable, size: number): number[][] {
  const order = orderOf(observable);
  return Array.from({ length: size }, (_, rank) => {
    const { start, end } = shareOf(order.length, { rank, size });
    return order.slice(start, end);
  });
}

/** The sum of one rank's terms. It is as wide as the whole, so that every rank refuses the same states. */
export function shareOfTerms(observable: Observable, { rank, size }: Share): Observable {
  if (size === 1) return observable;
  const own = termsByRank(observable, size)[rank];
  const terms = own.map((term) => observable.terms[term]);
  return {
    terms,
    words: wordsOf(terms),
    coefficients: Float64Array.from(own, (term) => observable.coefficients[term]),
    identity: own.indexOf(observable.identity),
    numQubits: observable.numQubits,
  };
}
