import { z } from "zod";
import { checkQubits } from "../circuits/check-operation.js";
import { wrongArgument } from "../extension/errors.js";
import { valuesFor } from "./arguments.js";
import type { VectorOperation } from "./engine.js";
import { maskAsControls } from "./mask.js";
import type { Store } from "./store.js";

/** Where a vector lies in a larger state that you have cut up yourself. */
export interface SubVector {
  /** The sum of the squared norms of the parts before it. */
  readonly offset: number;
  /** That of the whole state. */
  readonly squaredNorm: number;
  /** Its place among the parts. With it, a sampler reads qubits `numQubits` and up from this number's bits. */
  readonly index?: number;
}

/** An outcome has to fit a number. */
const MAX_QUBITS = 53;
const LAST_RANDOM = 1 - Number.EPSILON / 2;
/** How far, as a share of the whole, the caller's sums may be from ours. Single precision needs this much. */
const SLACK = 1e-6;

const place = { offset: z.number().min(0), squaredNorm: z.number().positive() };
export const subVectorOption = z.strictObject(place).optional();
export const indexedSubVectorOption = z.strictObject({ ...place, index: z.int().min(0).optional() }).optional();

/** Turns random numbers for the whole state into those that pick the same amplitudes from one part of it. */
export function randomsWithin(
  owner: string,
  randoms: Float64Array,
  { offset, squaredNorm }: SubVector,
  ownSquaredNorm: number,
): Float64Array {
  const [from, to] = [offset / squaredNorm, (offset + ownSquaredNorm) / squaredNorm];
  return randoms.map((random) => {
    if (random < from - SLACK || random > to + SLACK) {
      throw wrongArgument(
        owner,
        `got the random number ${random}, but this sub-vector has those from ${from} to ${to}`,
      );
    }
    return Math.min(Math.max((random - from) / (to - from), 0) || 0, LAST_RANDOM);
  });
}

/** Draws with `draw(own qubits)`, and fills in the qubits beyond `numQubits` from the bits of `index`. */
export function outcomesWithIndex(
  qubits: readonly number[],
  { numQubits, index }: { readonly numQubits: number; readonly index: number },
  draw: (own: readonly number[]) => Float64Array,
): Float64Array {
  checkQubits("sample", qubits, MAX_QUBITS);
  const bitOf = (value: number, bit: number): number => Math.floor(value / 2 ** bit) % 2;
  const own = qubits.filter((qubit) => qubit < numQubits);
  const places = qubits.map((qubit) => own.indexOf(qubit));
  return draw(own).map((drawn) =>
    qubits.reduce((sum, qubit, at) => {
      const value = places[at] < 0 ? bitOf(index, qubit - numQubits) : bitOf(drawn, places[at]);
      return sum + value * 2 ** at;
    }, 0),
  );
}

/** Keeps the part in which `qubits` spell `outcome`, which may be empty here, and divides by the whole state's norm. */
export function collapseSubVector(
  store: Store,
  { qubits, outcome }: { readonly qubits: readonly number[]; readonly outcome: number },
  squaredNorm: number,
): number {
  const bits = store.bitsOf("collapse", qubits);
  const values = valuesFor("collapse", outcome, 1, bits.length);
  const [weight] = store.forReading().marginals([], { qubits: bits, values });
  const diagonal = (targets: number[], entries: number[]): VectorOperation => ({
    kind: "diagonal",
    entries: Float64Array.from(entries),
    targets,
    controls: [],
  });
  const projectors = maskAsControls("collapse", { qubits: bits, value: outcome }).map(({ qubit, value }) =>
    diagonal([qubit], [1 - value, 0, value, 0]),
  );
  store.forWriting().apply([...projectors, diagonal([], [1 / Math.sqrt(squaredNorm), 0])]);
  return weight;
}
