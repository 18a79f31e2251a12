import { KetworkError, showValue } from "../../extension/index.js";
import { isIndex } from "../../math/integers.js";

/**
 * opt_einsum's format. Each pair gives two positions in the list of tensors; those two leave the list, and their
 * product joins its end. So `[[1, 2], [0, 1]]` is A(BC).
 */
export type Path = readonly (readonly [number, number])[];

/** Other tools also write steps of one tensor, or of more than two, which are then taken in the order given. */
export type LoosePath = readonly (readonly number[])[];

/** Pairs of tensors by number, two entries a step: the operands come first, and each step makes the next number. */
export type Joins = Uint32Array;

/** The list of a path, as a Fenwick tree over all that ever joins it, so that no step has to move the rest. */
class TensorList {
  length = 0;
  readonly #counts: Int32Array;
  readonly #tensors: number[] = [];

  constructor(operands: number, steps: number) {
    this.#counts = new Int32Array(operands + steps + 1);
    for (let operand = 0; operand < operands; operand++) this.push(operand);
  }

  push(tensor: number): void {
    this.#change(this.#tensors.push(tensor) - 1, 1);
  }

  /** A slot is the count of what had joined before. */
  remove(slot: number): number {
    this.#change(slot, -1);
    return this.#tensors[slot];
  }

  positionOf(slot: number): number {
    let position = 0;
    for (let node = slot; node > 0; node -= node & -node) position += this.#counts[node];
    return position;
  }

  slotAt(position: number): number {
    let slot = 0;
    let before = position;
    for (let stride = 1 << (31 - Math.clz32(this.#counts.length)); stride > 0; stride >>= 1) {
      if (slot + stride >= this.#counts.length || this.#counts[slot + stride] > before) continue;
      slot += stride;
      before -= this.#counts[slot];
    }
    return slot;
  }

  #change(slot: number, amount: number): void {
    this.length += amount;
    for (let node = slot + 1; node < this.#counts.length; node += node & -node) this.#counts[node] += amount;
  }
}

export function pathOfJoins(joins: Joins): Path {
  const steps = joins.length / 2;
  const list = new TensorList(steps + 1, steps);
  return Array.from({ length: steps }, (_, step) => {
    const [left, right] = [joins[2 * step], joins[2 * step + 1]];
    const pair = [list.positionOf(left), list.positionOf(right)] as const;
    list.remove(left);
    list.remove(right);
    list.push(steps + 1 + step);
    return pair;
  });
}

function checkStep(step: readonly number[], index: number, tensors: number): void {
  const refuse = (problem: string): never => {
    throw new KetworkError("INVALID_OPTION", `Step ${index} of the path ${problem}.`);
  };
  if (!Array.isArray(step) || step.length === 0) refuse(`must be a pair of positions, but got ${showValue(step)}`);
  for (const position of step) {
    if (isIndex(position, tensors)) continue;
    refuse(`has position ${showValue(position)}, but the list then has positions 0 to ${tensors - 1}`);
  }
  if (new Set(step).size < step.length) refuse("names a position twice");
}

/** Checks that the path brings `operands` tensors down to one. */
export function joinsOfPath(path: LoosePath, operands: number): Joins {
  if (!Array.isArray(path)) {
    throw new KetworkError("INVALID_OPTION", `A path must be a list of pairs, but got ${showValue(path)}.`);
  }
  const list = new TensorList(operands, path.length);
  const joins: number[] = [];
  const join = (left: number, right: number): number => operands + joins.push(left, right) / 2 - 1;
  for (const [index, step] of (path as LoosePath).entries()) {
    checkStep(step, index, list.length);
    const slots = step.map((position) => list.slotAt(position));
    list.push(slots.map((slot) => list.remove(slot)).reduce(join));
  }
  if (list.length > 1) {
    const message = `The path leaves ${list.length} tensors. For ${operands} operands it needs ${operands - 1} pairs.`;
    throw new KetworkError("INVALID_OPTION", message);
  }
  return Uint32Array.from(joins);
}
