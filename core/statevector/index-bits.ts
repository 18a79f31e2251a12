import { checkQubits } from "../circuits/check-operation.js";
import type { Control } from "../circuits/index.js";
import { KetworkError, wrongArgument } from "../extension/index.js";
import type { VectorOperation } from "./engine.js";
import { type Mask, maskAsControls } from "./mask.js";

export type BitPair = readonly [number, number];

const OWNER = "swapIndexBits";

/** Pairs that have a masked bit are moved by one matrix, which has 16^this entries. */
const MAX_MASKED_PAIRS = 5;

function swap(targets: BitPair, controls: readonly Control[]): VectorOperation {
  return { kind: "gate", name: "swap", angles: [], targets, controls };
}

/** Fills the amplitudes that `destination` selects from those with the bits of each pair exchanged. */
function copyAcross(pairs: readonly BitPair[], destination: readonly Control[]): VectorOperation {
  if (pairs.length > MAX_MASKED_PAIRS) {
    throw new KetworkError(
      "LIMIT_EXCEEDED",
      `${OWNER} takes at most ${MAX_MASKED_PAIRS} pairs with a bit of the mask.`,
    );
  }
  const bits = pairs.flat();
  const inner = destination.filter(({ qubit }) => bits.includes(qubit));
  const size = 2 ** bits.length;
  const matrix = new Float64Array(2 * size * size);
  for (let row = 0; row < size; row++) {
    const isFilled = inner.every(({ qubit, value }) => ((row >> bits.indexOf(qubit)) & 1) === value);
    const exchanged = ((row & 0x5555) << 1) | ((row >> 1) & 0x5555);
    matrix[2 * (row * size + (isFilled ? exchanged : row))] = 1;
  }
  const controls = destination.filter((control) => !inner.includes(control));
  return { kind: "unitary", name: "copy", matrix, targets: bits.reverse(), controls };
}

export function swapOperations(pairs: readonly BitPair[], mask: Mask, numQubits: number): VectorOperation[] {
  if (!Array.isArray(pairs) || !Array.from(pairs).every((pair) => Array.isArray(pair) && pair.length === 2)) {
    throw wrongArgument(OWNER, "needs an array of pairs of index bits, such as [[0, 2]]");
  }
  checkQubits(
    OWNER,
    pairs.flatMap((pair) => [...pair]),
    numQubits,
  );
  checkQubits(OWNER, mask.qubits, numQubits);
  const partnerOf = (bit: number) =>
    pairs.find((pair) => pair.includes(bit))?.find((other: number) => other !== bit) ?? bit;
  const destination = maskAsControls(OWNER, mask).map(({ qubit, value }) => ({ qubit: partnerOf(qubit), value }));
  const masked = pairs.filter((pair: BitPair) => pair.some((bit) => mask.qubits.includes(bit)));
  const swaps = pairs.filter((pair) => !masked.includes(pair)).map((pair) => swap(pair, destination));
  return masked.length > 0 ? [copyAcross(masked, destination), ...swaps] : swaps;
}

/** The swaps that take a state from one wire ordering to another. */
export function reorderOperations(from: readonly number[], to: readonly number[]): VectorOperation[] {
  const current = [...from];
  const swaps: VectorOperation[] = [];
  for (const [bit, qubit] of to.entries()) {
    const holder = current.indexOf(qubit);
    if (holder === bit) continue;
    swaps.push(swap([bit, holder], []));
    current[holder] = current[bit];
    current[bit] = qubit;
  }
  return swaps;
}

/** `listed`, and then the other numbers below `count` in rising order. */
export function withTheRest(listed: readonly number[], count: number): number[] {
  return [...new Set([...listed, ...Array(count).keys()])];
}
