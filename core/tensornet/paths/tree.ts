import { KetworkError, PAUSE, type Steps } from "../../extension/index.js";
import { extentsOfSlice, type NetworkShape, sizeOf } from "./network-shape.js";
import type { Joins } from "./path.js";

/** The operands are tensors 0 to n - 1, and step k makes tensor n + k. */
export interface Step {
  readonly left: number;
  readonly right: number;
  /** What the result keeps, sliced modes included. For the last step this is the network's output, in order. */
  readonly modes: readonly number[];
}

const STEPS_BETWEEN_PAUSES = 1024;

/** A path with the modes of all its tensors worked out. */
export interface Tree {
  readonly network: NetworkShape;
  readonly steps: readonly Step[];
  /** The distinct modes of each tensor, operands first. */
  readonly tensors: readonly (readonly number[])[];
  /** The modes that each step loops over: those of either of its tensors. */
  readonly loops: readonly (readonly number[])[];
}

/** Sizes are in elements, and all but `slices` and `peak` are for one slice. */
export interface Measures {
  readonly slices: number;
  readonly sizes: readonly number[];
  readonly stepCosts: readonly number[];
  /** What is in memory during each step. */
  readonly held: readonly number[];
  readonly peak: number;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

export function* buildTree(network: NetworkShape, joins: Joins): Steps<Tree> {
  const tensors: (readonly number[])[] = network.inputs.map((modes) => [...new Set(modes)]);
  // How many tensors still have each mode, counting the output as one.
  const holders = new Int32Array(network.extents.length);
  for (const modes of [...tensors, network.output]) for (const mode of modes) holders[mode]++;
  const steps: Step[] = [];
  const loops: number[][] = [];
  for (let at = 0; at < joins.length; at += 2) {
    const [left, right] = [joins[at], joins[at + 1]];
    const both = [...tensors[left], ...tensors[right]];
    for (const mode of both) holders[mode]--;
    const loop = [...new Set(both)];
    if (!(sizeOf(loop, network.extents) < 1e300)) {
      const message = `Step ${steps.length} of the path needs over 1e300 multiplications. Use a smaller network.`;
      throw new KetworkError("LIMIT_EXCEEDED", message);
    }
    const modes = at + 2 === joins.length ? network.output : loop.filter((mode) => holders[mode] > 0);
    for (const mode of modes) holders[mode]++;
    tensors.push(modes);
    loops.push(loop);
    if (steps.push({ left, right, modes }) % STEPS_BETWEEN_PAUSES === 0) yield PAUSE;
  }
  return { network, steps, tensors, loops };
}

/**
 * A step holds its two tensors, its result, and the earlier results that still wait. With several slices the whole
 * output, which they add up in, is held throughout.
 */
export function measure({ network, steps, tensors, loops }: Tree, sliced: readonly number[]): Measures {
  const extents = extentsOfSlice(network.extents, sliced);
  const operands = network.inputs.length;
  const slices = sizeOf(sliced, network.extents);
  const sizes = tensors.map((modes) => sizeOf(modes, extents));
  let waiting = slices > 1 ? sizeOf(network.output, network.extents) : 0;
  const held = steps.map(({ left, right }, step) => {
    for (const tensor of [left, right]) if (tensor >= operands) waiting -= sizes[tensor];
    waiting += sizes[operands + step];
    return waiting + sizes[left] + sizes[right];
  });
  const peak = steps.length > 0 ? largest(held) : waiting + sizes[0] + sizeOf(network.output, extents);
  return { slices, sizes, stepCosts: loops.map((modes) => sizeOf(modes, extents)), held, peak };
}
