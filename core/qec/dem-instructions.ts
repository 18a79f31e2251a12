import { KetworkError } from "../extension/errors.js";
import { MAX_MATRIX_SIDE } from "../math/sparse-binary-matrix.js";

export const demKinds = { error: 0, detector: 1, observable: 2, shift: 3, repeat: 4, end: 5 } as const;

/** As a `.dem` file spells each kind. */
export const demKindNames = ["error", "detector", "logical_observable", "shift_detectors", "repeat", "}"] as const;

/** A target is a detector's number, or this plus an observable's, or `SEPARATOR`. */
export const OBSERVABLE_BIT = 2 ** 31;
/** The `^` between two parts of an error. */
export const SEPARATOR = 2 ** 32 - 1;

export const demLimits = {
  detectors: MAX_MATRIX_SIDE,
  observables: 2 ** 20,
  nesting: 100,
  /** Instructions, arguments and targets, as the text spells them out. */
  written: 2 ** 26,
  unrolled: 2 ** 28,
  /** Numbers in `detectorCoordinates`, the detectors' own included. */
  coordinates: 2 ** 24,
} as const;

/**
 * The lines of a model, with loops kept folded. Instruction `i` owns the entries from `offsets[i]` to `offsets[i + 1]`.
 */
export interface DemInstructions {
  /** From `demKinds`. Each `repeat` has an `end`. */
  readonly kinds: Uint8Array;
  readonly argumentOffsets: Uint32Array;
  /** An error's probability, a detector's coordinates, a shift of coordinates, or a number of repeats. */
  readonly args: Float64Array;
  readonly targetOffsets: Uint32Array;
  /** A shift has one: how many detectors it moves by. */
  readonly targets: Uint32Array;
  /** Instruction `i` has the tag `tags[tagIndices[i]]`, where "" is none. */
  readonly tags?: readonly string[];
  readonly tagIndices?: Uint32Array;
}

/** What a block comes to, once its loops are unrolled. */
export interface DemExtent {
  detectors: number;
  observables: number;
  errors: number;
  errorTargets: number;
  /** Those that `unrollDem` runs or skips. */
  instructions: number;
  /** Of detectors and shifts, and one more for each of those that has any. */
  coordinates: number;
  shift: number;
}

function emptyExtent(): DemExtent {
  return { detectors: 0, observables: 0, errors: 0, errorTargets: 0, instructions: 0, coordinates: 0, shift: 0 };
}

function appendLoop(outer: DemExtent, body: DemExtent, repeats: number): void {
  const lastStart = outer.shift + body.shift * (repeats - 1);
  if (body.detectors > 0) outer.detectors = Math.max(outer.detectors, lastStart + body.detectors);
  outer.observables = Math.max(outer.observables, body.observables);
  outer.errors += body.errors * repeats;
  outer.errorTargets += body.errorTargets * repeats;
  outer.instructions += (body.instructions + 1) * repeats;
  outer.coordinates += body.coordinates * repeats;
  outer.shift += body.shift * repeats;
  if (Number.isFinite(outer.instructions + outer.errorTargets + outer.coordinates + outer.shift)) return;
  throw new KetworkError("LIMIT_EXCEEDED", "The model's loops unroll to more than can be counted. Lower their counts.");
}

/** Takes time in proportion to the folded model. */
export function measureDem({ kinds, args, argumentOffsets, targets, targetOffsets }: DemInstructions): DemExtent {
  const open: { outer: DemExtent; repeats: number; start: number }[] = [];
  let block = emptyExtent();
  for (let index = 0; index < kinds.length; index++) {
    const kind = kinds[index];
    const start = targetOffsets[index];
    const end = targetOffsets[index + 1];
    const numArgs = argumentOffsets[index + 1] - argumentOffsets[index];
    block.instructions++;
    if (numArgs > 0 && (kind === demKinds.detector || kind === demKinds.shift)) block.coordinates += numArgs + 1;
    if (kind === demKinds.repeat) {
      open.push({ outer: block, repeats: args[argumentOffsets[index]], start: index });
      block = emptyExtent();
    } else if (kind === demKinds.end) {
      const loop = open.pop();
      if (!loop) throw new KetworkError("INVALID_ARGUMENT", "The model ends a loop that it never began.");
      if (loop.repeats > 0) appendLoop(loop.outer, block, loop.repeats);
      else loop.outer.instructions += index - loop.start;
      block = loop.outer;
    } else if (kind === demKinds.shift) {
      block.shift += targets[start];
    } else {
      for (let at = start; at < end; at++) {
        const target = targets[at];
        if (target < OBSERVABLE_BIT) block.detectors = Math.max(block.detectors, block.shift + target + 1);
        else if (target !== SEPARATOR) block.observables = Math.max(block.observables, target - OBSERVABLE_BIT + 1);
      }
      if (kind !== demKinds.error) continue;
      block.errors++;
      block.errorTargets += end - start;
    }
  }
  if (open.length > 0) throw new KetworkError("INVALID_ARGUMENT", "The model begins a loop that it never ends.");
  return block;
}

function skipLoop(kinds: Uint8Array, start: number): number {
  let index = start;
  for (let depth = 1; depth > 0; ) {
    index++;
    if (kinds[index] === demKinds.repeat) depth++;
    if (kinds[index] === demKinds.end) depth--;
  }
  return index;
}

/** Visits the instructions as they run, all but `repeat` and `end`, each with the shift of detectors before it. */
export function unrollDem(instructions: DemInstructions, visit: (index: number, shift: number) => void): void {
  const { kinds, args, argumentOffsets, targets, targetOffsets } = instructions;
  const loops: { start: number; left: number }[] = [];
  let shift = 0;
  for (let index = 0; index < kinds.length; index++) {
    if (kinds[index] === demKinds.repeat) {
      const left = args[argumentOffsets[index]];
      if (left > 0) loops.push({ start: index, left });
      else index = skipLoop(kinds, index);
    } else if (kinds[index] === demKinds.end) {
      const loop = loops[loops.length - 1];
      if (--loop.left > 0) index = loop.start;
      else loops.pop();
    } else {
      visit(index, shift);
      if (kinds[index] === demKinds.shift) shift += targets[targetOffsets[index]];
    }
  }
}
