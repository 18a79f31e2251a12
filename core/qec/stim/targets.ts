/**
 * A target is one 32-bit number, so that a long line is a typed array. The low 24 bits are a qubit, a sweep bit, or how
 * far back a record lies; the rest are these flags. native/stabilizer/instruction.h reads the same layout.
 */
export const targetFlags = {
  x: 1 << 24,
  z: 1 << 25,
  inverted: 1 << 26,
  record: 1 << 27,
  /** The next target is a factor of the same product. */
  joined: 1 << 28,
  sweep: 1 << 29,
} as const;

export const MAX_TARGET_INDEX = 2 ** 24 - 1;
export const MAX_STABILIZER_QUBITS = 2 ** 20;
export const CLASSICAL_FLAGS = targetFlags.record | targetFlags.sweep;

/** In the order of their codes: bit 0 is X and bit 1 is Z. */
const LETTERS = "IXZY";

export function letterCode(letter: string): number {
  return LETTERS.indexOf(letter);
}

export function indexOf(target: number): number {
  return target & MAX_TARGET_INDEX;
}

export function letterCodeOf(target: number): number {
  return (target >>> 24) & 3;
}

export function pauliTarget(letter: string, qubit: number): number {
  return (letterCode(letter) << 24) | qubit;
}

export function formatTarget(target: number): string {
  if (target & targetFlags.record) return `rec[-${indexOf(target)}]`;
  if (target & targetFlags.sweep) return `sweep[${indexOf(target)}]`;
  const letter = letterCodeOf(target) === 0 ? "" : LETTERS[letterCodeOf(target)];
  return `${target & targetFlags.inverted ? "!" : ""}${letter}${indexOf(target)}`;
}

/** Marks the factors as one product. */
export function joinFactors(factors: readonly number[]): number[] {
  return factors.map((factor, index) => (index + 1 < factors.length ? factor | targetFlags.joined : factor));
}

export function splitProducts(targets: Iterable<number>): number[][] {
  const products: number[][] = [[]];
  for (const target of targets) {
    products[products.length - 1].push(target & ~targetFlags.joined);
    if (!(target & targetFlags.joined)) products.push([]);
  }
  return products.slice(0, -1);
}

/** The product with one factor a qubit and its sign on the first, or undefined if it is not Hermitian. */
export function simplifyProduct(factors: readonly number[]): number[] | undefined {
  const letters = new Map<number, number>();
  let quarterTurns = 0;
  for (const factor of factors) {
    const [left, right] = [letters.get(indexOf(factor)) ?? 0, letterCodeOf(factor)];
    // XY, YZ and ZX are i times the third letter.
    if (left !== 0 && right !== 0 && left !== right) quarterTurns += left === (right % 3) + 1 ? 1 : 3;
    if (factor & targetFlags.inverted) quarterTurns += 2;
    letters.set(indexOf(factor), left ^ right);
  }
  if (quarterTurns % 2 === 1) return undefined;
  const simplified = Array.from(letters, ([qubit, letter]) => (letter << 24) | qubit);
  if (quarterTurns % 4 === 2) simplified[0] |= targetFlags.inverted;
  return simplified;
}
