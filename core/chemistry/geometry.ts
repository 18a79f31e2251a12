import { KetworkError, showValue } from "../extension/index.js";
import { atomicNumberOf, elementSymbol } from "./elements.js";

/** A symbol or an atomic number, and x, y and z in ångström. */
export type Atom = readonly [element: string | number, position: readonly number[]];

/** An atom as a driver gets it. */
export interface Nucleus {
  readonly symbol: string;
  readonly atomicNumber: number;
  /** In ångström. */
  readonly position: readonly number[];
}

const MOST_ATOMS = 2000;
const LEAST_DISTANCE = 1e-3;
const FARTHEST = 1e6;

function toNucleus(atom: unknown, index: number): Nucleus {
  const refuse = (problem: string) => new KetworkError("INVALID_ARGUMENT", `Atom ${index + 1} ${problem}.`);
  if (!Array.isArray(atom) || atom.length !== 2) {
    throw refuse(`must be [element, [x, y, z]], but is ${showValue(atom)}`);
  }
  const symbol = elementSymbol(atom[0]);
  if (symbol === undefined) throw refuse(`is ${showValue(atom[0])}, which is no element's symbol or atomic number`);
  const position: unknown[] = atom[1]?.length === 3 ? Array.from(atom[1]) : [undefined];
  if (!position.every((x): x is number => typeof x === "number" && Math.abs(x) <= FARTHEST)) {
    throw refuse("needs three coordinates in ångström, each a number of at most a million");
  }
  return { symbol, atomicNumber: atomicNumberOf(symbol), position };
}

export function checkGeometry(geometry: readonly unknown[]): Nucleus[] {
  if (geometry.length === 0) throw new KetworkError("INVALID_ARGUMENT", "A molecule needs at least one atom.");
  if (geometry.length > MOST_ATOMS) {
    throw new KetworkError("LIMIT_EXCEEDED", `There are ${geometry.length} atoms, and the limit is ${MOST_ATOMS}.`);
  }
  const nuclei = Array.from(geometry, toNucleus);
  for (const [second, { position, symbol }] of nuclei.entries()) {
    const distanceTo = (other: Nucleus) => Math.hypot(...position.map((x, axis) => x - other.position[axis]));
    const first = nuclei.findIndex((other) => distanceTo(other) < LEAST_DISTANCE);
    if (first === second) continue;
    const pair = `Atom ${first + 1} (${nuclei[first].symbol}) and atom ${second + 1} (${symbol})`;
    throw new KetworkError("INVALID_ARGUMENT", `${pair} are in the same place. Move or remove one.`);
  }
  return nuclei;
}
