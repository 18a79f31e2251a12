import { type Operator, spin } from "../../../core/operators/index.js";

/** Jordan and Wigner's annihilation operator for each spin orbital. */
function annihilators(numQubits: number): Operator[] {
  let string = spin.i(0);
  return Array.from({ length: numQubits }, (_, qubit) => {
    const annihilator = string.mul(spin.plus(qubit));
    string = string.mul(spin.z(qubit));
    return annihilator;
  });
}

/**
 * Anti-Hermitian generalized singles and doubles, each added to its image under the exchange of alpha and beta. The
 * choice of orbitals is that of CUDA-Q Solvers, without the operators that come to zero.
 */
export function spinComplementPool(numOrbitals: number): Operator[] {
  const annihilate = annihilators(2 * numOrbitals);
  /** `hops[to][from]` */
  const hops = annihilate.map((to) => annihilate.map((from) => to.dag().mul(from)));
  const complemented = (...moves: [to: number, from: number][]): Operator => {
    const productOn = (flip: number): Operator =>
      moves.map(([to, from]) => hops[to ^ flip][from ^ flip]).reduce((left, right) => left.mul(right));
    const sum = productOn(0).add(productOn(1));
    return sum.sub(sum.dag());
  };

  const alphas = Array.from({ length: numOrbitals }, (_, orbital) => 2 * orbital);
  const pairs = alphas.flatMap((first) => alphas.map((second) => [first, second]));
  const rising = pairs.filter(([first, second]) => first <= second);
  const singles = rising.map(([p, q]) => complemented([q, p]));
  const sameSpin = rising.flatMap(([p, q], index) =>
    rising.slice(0, index).map(([r, s]) => complemented([r, p], [s, q])),
  );
  const mixedSpin = pairs.flatMap(([p, q], index) =>
    p > q ? [] : pairs.slice(0, index).map(([r, s]) => complemented([r, p], [s + 1, q + 1])),
  );
  return [...singles, ...sameSpin, ...mixedSpin].filter((operator) => operator.numTerms > 0);
}
