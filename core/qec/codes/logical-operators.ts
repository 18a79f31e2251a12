import { KetworkError } from "../../extension/errors.js";
import { anticommuting, conjugatePlace, type PauliRow } from "./pauli-rows.js";

/** Elimination takes memory that grows with the square of this. */
const MAX_QUBITS = 20_000;

/** `x[i]` anticommutes with `z[i]`, and all other pairs commute. */
export interface LogicalOperators {
  readonly x: readonly PauliRow[];
  readonly z: readonly PauliRow[];
}

function pack(places: readonly number[], length: number): Uint32Array {
  const words = new Uint32Array(Math.ceil(length / 32));
  for (const place of places) words[place >>> 5] ^= 1 << place;
  return words;
}

function unpack(words: Uint32Array): number[] {
  const places: number[] = [];
  for (const [index, word] of words.entries()) {
    for (let rest = word; rest !== 0; rest &= rest - 1) places.push(32 * index + 31 - Math.clz32(rest & -rest));
  }
  return places;
}

function addInto(target: Uint32Array, source: Uint32Array, start = 0): void {
  for (let index = start; index < target.length; index++) target[index] ^= source[index];
}

/** Gaussian elimination over GF(2), a vector at a time. Words past `pivotWords` are carried along. */
class Echelon {
  readonly #byPivot = new Map<number, Uint32Array>();

  constructor(readonly pivotWords: number) {}

  /** Reduces `vector` in place, and keeps it if it is independent of the earlier ones. */
  add(vector: Uint32Array): boolean {
    for (let word = 0; word < this.pivotWords; word++) {
      while (vector[word] !== 0) {
        const pivot = 32 * word + Math.clz32(vector[word]);
        const earlier = this.#byPivot.get(pivot);
        if (!earlier) {
          this.#byPivot.set(pivot, vector);
          return true;
        }
        addInto(vector, earlier, word);
      }
    }
    return false;
  }
}

/** A basis of the products that commute with every stabilizer, less the stabilizers. Those of Z alone come first. */
function unpairedLogicals(stabilizers: readonly PauliRow[], numQubits: number): Uint32Array[] {
  const width = 2 * numQubits;
  const known = new Echelon(Math.ceil(width / 32));
  for (const stabilizer of stabilizers) known.add(pack(stabilizer, width));

  const singles = Array.from({ length: width }, (_, place) => [place]);
  const syndromes = new Echelon(Math.ceil(stabilizers.length / 32));
  const offset = 32 * syndromes.pivotWords;
  return anticommuting(singles, stabilizers, numQubits).flatMap((syndrome, place) => {
    const vector = pack([...syndrome, offset + place], offset + width);
    if (syndromes.add(vector)) return [];
    const silent = vector.subarray(syndromes.pivotWords);
    return known.add(silent.slice()) ? [silent] : [];
  });
}

/** Pairs them by the symplectic Gram-Schmidt process, which keeps a CSS code's operators to one letter each. */
export function findLogicalOperators(stabilizers: readonly PauliRow[], numQubits: number): LogicalOperators {
  if (numQubits > MAX_QUBITS) {
    const message = `Logical operators are found for up to ${MAX_QUBITS} qubits, not ${numQubits}. Give them instead.`;
    throw new KetworkError("LIMIT_EXCEEDED", message);
  }
  const clashesWith = (row: PauliRow) => {
    const conjugate = pack(
      row.map((place) => conjugatePlace(place, numQubits)),
      2 * numQubits,
    );
    return (vector: Uint32Array): boolean => {
      const overlap = vector.reduce((sum, word, index) => sum ^ (word & conjugate[index]), 0);
      return unpack(Uint32Array.of(overlap)).length % 2 === 1;
    };
  };
  const rest = unpairedLogicals(stabilizers, numQubits);
  const [x, z]: PauliRow[][] = [[], []];
  for (let first = rest.shift(); first; first = rest.shift()) {
    z.push(unpack(first));
    const clashesWithFirst = clashesWith(z[z.length - 1]);
    const [partner] = rest.splice(rest.findIndex(clashesWithFirst), 1);
    x.push(unpack(partner));
    const clashesWithPartner = clashesWith(x[x.length - 1]);
    for (const other of rest) {
      if (clashesWithPartner(other)) addInto(other, first);
      if (clashesWithFirst(other)) addInto(other, partner);
    }
  }
  return { x, z };
}

export function checkLogicalOperators({ x, z }: LogicalOperators, stabilizers: readonly PauliRow[], numQubits: number) {
  const refuse = (problem: string): never => {
    throw new KetworkError("INVALID_ARGUMENT", `${problem} Leave the observables out to have them computed.`);
  };
  if (x.length !== z.length) refuse(`There are ${x.length} X observables and ${z.length} Z observables.`);
  const all = [...z, ...x];
  const nameOf = (index: number) => `${index < z.length ? "Z" : "X"} observable ${index % z.length}`;
  for (const [index, [check]] of anticommuting(all, stabilizers, numQubits).entries()) {
    if (check !== undefined) refuse(`${nameOf(index)} anticommutes with stabilizer ${check}.`);
  }
  for (const [index, others] of anticommuting(all, all, numQubits).entries()) {
    const partner = conjugatePlace(index, z.length);
    if (others.length !== 1 || others[0] !== partner) {
      refuse(`${nameOf(index)} must anticommute with ${nameOf(partner)} and with no other.`);
    }
  }
}
