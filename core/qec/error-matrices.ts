import type { Step, Steps } from "../circuits/execution/steps.js";
import { SparseBinaryMatrix, sortAndCancel } from "../math/sparse-binary-matrix.js";
import { OBSERVABLE_BIT, SEPARATOR } from "./dem-instructions.js";
import { eitherButNotBoth } from "./probabilities.js";

/** Error `i` has the targets from `offsets[i]` to `offsets[i + 1]`, coded as in `DemInstructions`. */
export interface FlatErrors {
  readonly count: number;
  readonly probabilities: Float64Array;
  readonly offsets: Uint32Array;
  readonly targets: Uint32Array;
}

/** Errors as columns. */
export interface ErrorMatrices {
  /** A row for each detector. */
  readonly checks: SparseBinaryMatrix;
  /** A row for each observable. */
  readonly observables: SparseBinaryMatrix;
  /** The probability of each column. */
  readonly priors: Float64Array;
  /** Where errors were split into their parts: those that have several. */
  readonly jointErrors?: JointErrors;
}

/** Errors that flip several columns at once: error `i` is column `i` of `columns`, whose rows are the problem's columns. */
export interface JointErrors {
  readonly columns: SparseBinaryMatrix;
  readonly probabilities: Float64Array;
}

/** Lets the event loop turn, for a caller that is asynchronous. */
const PAUSE: Step<void> = { run() {}, async runAsync() {} };
const ERRORS_BETWEEN_PAUSES = 2048;

/** Gives each distinct symptom a column. */
class SymptomTable {
  readonly #columnOf = new Map<string, number>();
  readonly #detectors: number[][] = [];
  readonly #observables: number[][] = [];
  readonly #priors: number[] = [];
  #scratch = new Uint32Array(64);

  /** Returns the symptom's column, or nothing if its targets cancel. */
  add(targets: Uint32Array, start: number, end: number, probability: number): number | undefined {
    if (this.#scratch.length < end - start) this.#scratch = new Uint32Array(end - start);
    let length = 0;
    for (let at = start; at < end; at++) if (targets[at] !== SEPARATOR) this.#scratch[length++] = targets[at];
    length = sortAndCancel(this.#scratch, 0, length);
    if (length === 0) return undefined;

    let key = "";
    for (let at = 0; at < length; at++)
      key += String.fromCharCode(this.#scratch[at] >>> 16, this.#scratch[at] & 0xffff);
    const column = this.#columnOf.get(key) ?? this.#newColumn(key, length);
    this.#priors[column] = eitherButNotBoth(this.#priors[column], probability);
    return column;
  }

  *toMatrices(detectors: number, observables: number): Steps<ErrorMatrices> {
    const checks = SparseBinaryMatrix.fromColumns(detectors, this.#detectors);
    yield PAUSE;
    return {
      checks,
      observables: SparseBinaryMatrix.fromColumns(observables, this.#observables),
      priors: new Float64Array(this.#priors),
    };
  }

  #newColumn(key: string, length: number): number {
    const detectors: number[] = [];
    const observables: number[] = [];
    for (let at = 0; at < length; at++) {
      const target = this.#scratch[at];
      if (target < OBSERVABLE_BIT) detectors.push(target);
      else observables.push(target - OBSERVABLE_BIT);
    }
    this.#columnOf.set(key, this.#priors.length);
    this.#detectors.push(detectors);
    this.#observables.push(observables);
    return this.#priors.push(0) - 1;
  }
}

/** Takes each error as one event, whatever its parts. */
export function* mergeErrors(errors: FlatErrors, detectors: number, observables: number): Steps<ErrorMatrices> {
  const table = new SymptomTable();
  for (let error = 0; error < errors.count; error++) {
    if (error % ERRORS_BETWEEN_PAUSES === 0) yield PAUSE;
    table.add(errors.targets, errors.offsets[error], errors.offsets[error + 1], errors.probabilities[error]);
  }
  return yield* table.toMatrices(detectors, observables);
}

/** Takes each `^` part as a column, and lists the errors that have several. */
export function* mergeParts(
  { count, targets, offsets, probabilities }: FlatErrors,
  detectors: number,
  observables: number,
): Steps<ErrorMatrices> {
  const table = new SymptomTable();
  const joint: number[][] = [];
  const jointProbabilities: number[] = [];
  for (let error = 0; error < count; error++) {
    if (error % ERRORS_BETWEEN_PAUSES === 0) yield PAUSE;
    const parts: number[] = [];
    let start = offsets[error];
    for (let at = start; at <= offsets[error + 1]; at++) {
      if (at < offsets[error + 1] && targets[at] !== SEPARATOR) continue;
      const column = table.add(targets, start, at, probabilities[error]);
      if (column !== undefined) parts.push(column);
      start = at + 1;
    }
    if (parts.length < 2) continue;
    joint.push(parts);
    jointProbabilities.push(probabilities[error]);
  }
  const matrices = yield* table.toMatrices(detectors, observables);
  yield PAUSE;
  const columns = SparseBinaryMatrix.fromColumns(matrices.priors.length, joint);
  return { ...matrices, jointErrors: { columns, probabilities: new Float64Array(jointProbabilities) } };
}
