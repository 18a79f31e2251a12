import { checkQubits } from "../../circuits/check-operation.js";
import type { ExcitationOperation } from "../../circuits/operations.js";
import { KetworkError } from "../../extension/index.js";
import { checkWholeNumber, range } from "../../math/integers.js";

/** Spin orbitals: `[from, to]` or `[from, from, to, to]`. */
export type Excitation = readonly number[];

export interface UccsdExcitations {
  readonly singlesAlpha: Excitation[];
  readonly singlesBeta: Excitation[];
  readonly doublesMixed: Excitation[];
  readonly doublesAlpha: Excitation[];
  readonly doublesBeta: Excitation[];
}

export interface UccgsdExcitations {
  readonly singles: Excitation[];
  readonly doubles: Excitation[];
}

function pairsOf(orbitals: readonly number[]): number[][] {
  return orbitals.flatMap((first, index) => orbitals.slice(index + 1).map((second) => [first, second]));
}

function product(left: readonly number[][], right: readonly number[][]): number[][] {
  return left.flatMap((first) => right.map((second) => [...first, ...second]));
}

/** The lowest orbitals of each spin are filled; alpha has the even numbers, and `spin` electrons more than beta. */
export function fillOrbitals(
  numElectrons: number,
  numQubits: number,
  spin: number,
): Record<"occupied" | "virtual", number[]>[] {
  checkWholeNumber("numElectrons", numElectrons);
  checkWholeNumber("numQubits", numQubits, 1);
  checkWholeNumber("spin", spin);
  const refuse = (problem: string): never => {
    const system = `${numElectrons} electrons with spin ${spin} on ${numQubits} qubits`;
    throw new KetworkError("INVALID_ARGUMENT", `There is no state of ${system}: ${problem}.`);
  };
  if (numQubits % 2 === 1) refuse("each orbital takes two qubits");
  if (spin > numElectrons || (numElectrons - spin) % 2 === 1) {
    refuse("spin counts the unpaired electrons, and the rest must pair up");
  }
  if (numElectrons + spin > numQubits) refuse("there are too few orbitals");
  return [(numElectrons + spin) / 2, (numElectrons - spin) / 2].map((count, parity) => {
    const orbitals = range(numQubits / 2).map((orbital) => 2 * orbital + parity);
    return { occupied: orbitals.slice(0, count), virtual: orbitals.slice(count) };
  });
}

/** The lists come in the order of UCCSD's parameters. A mixed double is `[alpha, beta, beta, alpha]`. */
export function getUccsdExcitations(numElectrons: number, numQubits: number, spin = 0): UccsdExcitations {
  const [alpha, beta] = fillOrbitals(numElectrons, numQubits, spin);
  const each = (...lists: number[][]): number[][] => lists.map((list) => list.map((item) => [item])).reduce(product);
  return {
    singlesAlpha: each(alpha.occupied, alpha.virtual),
    singlesBeta: each(beta.occupied, beta.virtual),
    doublesMixed: each(alpha.occupied, beta.occupied, beta.virtual, alpha.virtual),
    doublesAlpha: product(pairsOf(alpha.occupied), pairsOf(alpha.virtual)),
    doublesBeta: product(pairsOf(beta.occupied), pairsOf(beta.virtual)),
  };
}

/** Every move of one electron, and of two between disjoint pairs, each in one direction. */
export function getUccgsdExcitations(numQubits: number): UccgsdExcitations {
  checkWholeNumber("numQubits", numQubits, 1);
  const singles = range(numQubits).flatMap((high) => range(high).map((low) => [low, high]));
  const doubles = product(singles, singles).filter(([p, q, r, s]) => q < s && r !== p && r !== q);
  return { singles, doubles };
}

/**
 * exp(angle (T - T†)), where T empties the first half of `orbitals` and fills the second, with the Zs of Jordan and
 * Wigner: between the lowest two and between the highest two. Its targets are in rising order.
 */
function excitationOperation(angle: number, orbitals: Excitation): ExcitationOperation {
  const sorted = orbitals.toSorted((left, right) => left - right);
  const letterOf = (orbital: number): string => (orbitals.indexOf(orbital) < orbitals.length / 2 ? "1" : "0");
  const targets: number[] = [];
  let word = "";
  for (let pair = 0; pair < sorted.length; pair += 2) {
    const [low, high] = [sorted[pair], sorted[pair + 1]];
    for (let qubit = low; qubit <= high; qubit++) targets.push(qubit);
    word += letterOf(low) + "Z".repeat(high - low - 1) + letterOf(high);
  }
  return { kind: "excitation", angle, word, targets, controls: [] };
}

/** exp(θ/2 (a†p aq - h.c.)) for `[p, q]`, and exp(θ/2 (a†r a†s aq ap - h.c.)) for `[p, q, r, s]`, as in CUDA-Q. */
export function fermionicExcitation(theta: number, orbitals: Excitation, numQubits: number): ExcitationOperation {
  checkQubits("An excitation", orbitals, numQubits);
  const [p, q, r, s] = orbitals;
  const isNegated = orbitals.length === 2 || p > q !== r > s;
  return excitationOperation(isNegated ? -theta / 2 : theta / 2, orbitals);
}

/** In the order of its parameters. */
export function uccsdList(numElectrons: number, numQubits: number, spin: number): Excitation[] {
  return Object.values(getUccsdExcitations(numElectrons, numQubits, spin)).flat();
}

/** The operation exp(iG) for the G that CUDA-Q's pools have for this excitation. */
export function poolExcitation(orbitals: Excitation): ExcitationOperation {
  return excitationOperation(orbitals.length === 2 && orbitals[0] < orbitals[1] ? 1 : -1, orbitals);
}
