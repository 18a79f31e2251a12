import { KetworkError, PAUSE, type Steps } from "../../extension/index.js";
import { extentsOfSlice, type NetworkShape, sizeOf } from "./network-shape.js";
import { largest, type Measures, measure, sum, type Tree } from "./tree.js";

export interface SliceLimits {
  /** In bytes; `Infinity` for none. */
  readonly memoryLimit: number;
  readonly elementBytes: number;
  readonly minSlices: number;
}

/** Keeps a mode that is free to slice from dividing by zero, and lets its benefit still count. */
const LEAST_OVERHEAD = 1e-3;

function impossibleLimit({ memoryLimit, elementBytes }: SliceLimits, elements: number, reason: string): KetworkError {
  return new KetworkError(
    "OUT_OF_MEMORY",
    `No slicing meets the memoryLimit of ${memoryLimit} bytes: ${reason} at least ${elements * elementBytes}. ` +
      "Raise the limit, or keep fewer modes in the output.",
  );
}

/** Refuses, before any search, the limits that no path can meet. */
export function checkLimits(network: NetworkShape, limits: SliceLimits): void {
  const { inputs, output, extents } = network;
  const largestOperand = largest(inputs.map((modes) => sizeOf(new Set(modes), extents)));
  // A fully sliced step still holds a number for each of its tensors.
  const least = sizeOf(output, extents) + Math.min(largestOperand, inputs.length === 1 ? 2 : 3);
  if (least * limits.elementBytes > limits.memoryLimit) {
    throw impossibleLimit(limits, least, "the output and the smallest of steps need");
  }
  const most = sizeOf(extents.keys(), extents);
  if (limits.minSlices > 1 && most < limits.minSlices) {
    const message = `minSlices is ${limits.minSlices}, but slicing every mode gives only ${most}. Ask for fewer.`;
    throw new KetworkError("INVALID_OPTION", message);
  }
}

/** The size for a path finder to keep each tensor within: the three tensors of a step then fit beside the output. */
export function tensorSizeLimit({ output, extents }: NetworkShape, limits: SliceLimits): number {
  return Math.max(1, Math.floor((limits.memoryLimit / limits.elementBytes - sizeOf(output, extents)) / 3));
}

function fitsMemory({ peak }: Measures, limits: SliceLimits): boolean {
  return peak * limits.elementBytes <= limits.memoryLimit;
}

function meets(measures: Measures, limits: SliceLimits): boolean {
  return fitsMemory(measures, limits) && Math.max(measures.slices, 1) >= limits.minSlices;
}

/** For each mode, the share of `weights` that falls on the lists that have it. */
function shares(lists: readonly (readonly number[])[], weights: readonly number[], modeCount: number): Float64Array {
  const result = new Float64Array(modeCount);
  const total = sum(weights) || 1;
  for (const [index, modes] of lists.entries()) for (const mode of modes) result[mode] += weights[index] / total;
  return result;
}

/** Each tensor's size, times the number of steps over the limit during which it is held. */
function pressures({ steps, network }: Tree, { sizes, held }: Measures, room: number): readonly number[] {
  if (steps.length === 0) return sizes;
  const operands = network.inputs.length;
  const overBefore = [0];
  for (const [step, elements] of held.entries()) overBefore.push(overBefore[step] + (elements > room ? 1 : 0));
  const result = sizes.map(() => 0);
  for (const [step, { left, right }] of steps.entries()) {
    for (const tensor of step === steps.length - 1 ? [left, right, operands + step] : [left, right]) {
      const firstStep = tensor < operands ? step : tensor - operands;
      result[tensor] = sizes[tensor] * (overBefore[step + 1] - overBefore[firstStep]);
    }
  }
  return result;
}

/** The mode that does most toward the limits for the work that it adds, or -1 if none does anything. */
function nextMode(tree: Tree, sliced: readonly number[], measures: Measures, limits: SliceLimits): number {
  const extents = extentsOfSlice(tree.network.extents, sliced);
  const work = shares(tree.loops, measures.stepCosts, extents.length);
  const memory = fitsMemory(measures, limits)
    ? undefined
    : shares(tree.tensors, pressures(tree, measures, limits.memoryLimit / limits.elementBytes), extents.length);
  let [best, bestScore] = [-1, 0];
  for (const [mode, extent] of extents.entries()) {
    if (extent <= 1) continue;
    // The steps without the mode are repeated in every slice.
    const overhead = Math.log(1 + (extent - 1) * Math.max(1 - work[mode], 0));
    const gain = memory ? 1 / Math.max(1 - memory[mode] * (1 - 1 / extent), 1 / extent) : extent;
    const needed = memory
      ? (measures.peak * limits.elementBytes) / limits.memoryLimit
      : limits.minSlices / measures.slices;
    const score = Math.log(Math.min(gain, Math.max(needed, 2))) / (overhead + LEAST_OVERHEAD * Math.log(extent));
    if (score > bestScore) [best, bestScore] = [mode, score];
  }
  return best;
}

function checkSliceCount(slices: number): void {
  if (slices <= Number.MAX_SAFE_INTEGER) return;
  const message = "The contraction needs over 2^53 slices. Raise memoryLimit, slice fewer modes or find a better path.";
  throw new KetworkError("LIMIT_EXCEEDED", message);
}

/**
 * The modes to slice so that the tree meets the limits. All of `required` are among them. The choice starts from
 * `suggested`, adds what is missing, and then drops what is not needed.
 */
export function* chooseSlices(
  tree: Tree,
  limits: SliceLimits,
  required: readonly number[],
  suggested: readonly number[],
): Steps<number[]> {
  const bare = measure(tree, required);
  checkSliceCount(bare.slices);
  if (meets(bare, limits)) return [...required];
  let sliced = [...new Set([...required, ...suggested])];
  for (let measures = measure(tree, sliced); !meets(measures, limits); measures = measure(tree, sliced)) {
    checkSliceCount(measures.slices);
    const mode = nextMode(tree, sliced, measures, limits);
    if (mode < 0) throw impossibleLimit(limits, measures.peak, "this path needs");
    sliced.push(mode);
    yield PAUSE;
  }
  for (const mode of sliced.slice(required.length).reverse()) {
    const others = sliced.filter((other) => other !== mode);
    if (meets(measure(tree, others), limits)) sliced = others;
    yield PAUSE;
  }
  checkSliceCount(sizeOf(sliced, tree.network.extents));
  return sliced;
}
