import { z } from "zod";
import { KetworkError, showValue } from "../extension/errors.js";
import { HeapWatch } from "../extension/heap-watch.js";
import type { Job } from "../extension/job.js";
import { checkOptions } from "../extension/options.js";
import { runSteps, runStepsAsync, type Steps } from "../extension/steps.js";
import {
  type DemExtent,
  type DemInstructions,
  demKinds,
  demLimits,
  measureDem,
  OBSERVABLE_BIT,
  unrollDem,
} from "./dem-instructions.js";
import { writeDem } from "./dem-writer.js";
import { type ErrorMatrices, type FlatErrors, mergeErrors, mergeParts } from "./error-matrices.js";

const matricesSchema = z.object({ splitParts: z.boolean().default(false) });

/** Kept for one call of `toMatrices` only, so that no two callers share arrays. */
const mergedAhead = new WeakMap<DetectorErrorModel, { splitParts: boolean; matrices: ErrorMatrices }>();

function merge(model: DetectorErrorModel, splitParts: boolean): Steps<ErrorMatrices> {
  return (splitParts ? mergeParts : mergeErrors)(model.flatErrors(), model.numDetectors, model.numObservables);
}

/** Does the work of the next `toMatrices` while the event loop turns. That is most of the time to build a decoder. */
export async function mergeAhead(model: DetectorErrorModel, splitParts: boolean, job: Job): Promise<void> {
  mergedAhead.set(model, { splitParts, matrices: await runStepsAsync(merge(model, splitParts), job) });
}

/** Independent errors, each with its probability and the detectors and observables that it flips. It never changes. */
export class DetectorErrorModel {
  readonly numDetectors: number;
  readonly numObservables: number;
  /** With loops unrolled, and before equal errors are merged. */
  readonly numErrors: number;
  readonly #instructions: DemInstructions;
  readonly #extent: DemExtent;

  /**
   * For readers and analysers, which hand over their arrays. Applications call `parseDem`.
   * @internal
   */
  constructor(instructions: DemInstructions) {
    if (!(instructions?.kinds instanceof Uint8Array)) {
      const message = `Cannot make a model of ${showValue(instructions)}. To read a model's text, call parseDem.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    this.#instructions = instructions;
    this.#extent = measureDem(instructions);
    this.numDetectors = this.#extent.detectors;
    this.numObservables = this.#extent.observables;
    this.numErrors = this.#extent.errors;
  }

  /** Every error in order, with loops unrolled and shifts applied. */
  flatErrors(): FlatErrors {
    this.#checkUnrolledSize();
    const { kinds, args, argumentOffsets, targets: folded, targetOffsets } = this.#instructions;
    const probabilities = new Float64Array(this.numErrors);
    const offsets = new Uint32Array(this.numErrors + 1);
    const targets = new Uint32Array(this.#extent.errorTargets);
    let count = 0;
    unrollDem(this.#instructions, (index, shift) => {
      if (kinds[index] !== demKinds.error) return;
      let end = offsets[count];
      for (let at = targetOffsets[index]; at < targetOffsets[index + 1]; at++) {
        targets[end++] = folded[at] < OBSERVABLE_BIT ? folded[at] + shift : folded[at];
      }
      probabilities[count] = args[argumentOffsets[index]];
      offsets[++count] = end;
    });
    return { count, probabilities, offsets, targets };
  }

  /** The coordinates of each detector that was declared with some, with shifts applied. */
  detectorCoordinates(): Map<number, number[]> {
    this.#checkUnrolledSize();
    if (this.#extent.coordinates > demLimits.coordinates) {
      const cause = `Unrolled, the model has ${this.#extent.coordinates} detectors and coordinates.`;
      throw new KetworkError("LIMIT_EXCEEDED", `${cause} The limit is ${demLimits.coordinates}; use fewer rounds.`);
    }
    const { kinds, args, argumentOffsets, targets, targetOffsets } = this.#instructions;
    const coordinates = new Map<number, number[]>();
    const origin: number[] = [];
    const heap = new HeapWatch("The list of coordinates");
    unrollDem(this.#instructions, (index, shift) => {
      if (kinds[index] !== demKinds.detector && kinds[index] !== demKinds.shift) return;
      const given = args.subarray(argumentOffsets[index], argumentOffsets[index + 1]);
      heap.count(given.length);
      const moved = Array.from(given, (value, axis) => value + (origin[axis] ?? 0));
      if (kinds[index] === demKinds.shift) Object.assign(origin, moved);
      else if (moved.length > 0) coordinates.set(targets[targetOffsets[index]] + shift, moved);
    });
    return coordinates;
  }

  /**
   * A column for each distinct symptom, in order of first appearance, with repeats merged. With `splitParts`, each `^`
   * part of an error is a symptom of its own, as a decoder on a graph needs.
   */
  toMatrices(options?: { readonly splitParts?: boolean }): ErrorMatrices {
    const { splitParts } = checkOptions(matricesSchema, options, "toMatrices");
    const ready = mergedAhead.get(this);
    mergedAhead.delete(this);
    return ready?.splitParts === splitParts ? ready.matrices : runSteps(merge(this, splitParts));
  }

  /** The `.dem` file, in UTF-8. */
  toBytes(): Uint8Array {
    return writeDem(this.#instructions);
  }

  toString(): string {
    return new TextDecoder().decode(this.toBytes());
  }

  #checkUnrolledSize(): void {
    const { instructions, errorTargets, detectors } = this.#extent;
    if (instructions + errorTargets <= demLimits.unrolled && detectors <= demLimits.detectors) return;
    throw new KetworkError(
      "LIMIT_EXCEEDED",
      `Unrolled, the model has ${instructions + errorTargets} instructions and targets, and ${detectors} detectors. ` +
        `The limits are ${demLimits.unrolled} and ${demLimits.detectors}; use fewer rounds.`,
    );
  }
}
