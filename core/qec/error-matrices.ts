import { PAUSE, type Steps } from "../extension/steps.js";
import { ColumnBuilder } from "../math/column-builder.js";
import type { SparseBinaryMatrix } from "../math/sparse-binary-matrix.js";
import { SEPARATOR } from "./dem-instructions.js";
import { SymptomTable } from "./symptom-table.js";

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

/**
 * Errors that flip several columns at once: error `i` is column `i` of `columns`, whose rows are the problem's columns.
 */
export interface JointErrors {
  readonly columns: SparseBinaryMatrix;
  readonly probabilities: Float64Array;
}

const ERRORS_BETWEEN_PAUSES = 2048;

/** Takes each error as one event, whatever its parts. */
export function* mergeErrors(errors: FlatErrors, detectors: number, observables: number): Steps<ErrorMatrices> {
  const table = new SymptomTable(errors.count, errors.targets.length);
  for (let error = 0; error < errors.count; error++) {
    if (error % ERRORS_BETWEEN_PAUSES === 0) yield PAUSE;
    table.add(errors.targets, errors.offsets[error], errors.offsets[error + 1], errors.probabilities[error]);
  }
  return table.toMatrices(detectors, observables);
}

/** Takes each `^` part as a column, and lists the errors that have several. */
export function* mergeParts(
  { count, targets, offsets, probabilities }: FlatErrors,
  detectors: number,
  observables: number,
): Steps<ErrorMatrices> {
  const separators = targets.reduce((sum, target) => sum + Number(target === SEPARATOR), 0);
  const table = new SymptomTable(count + separators, targets.length);
  const joint = new ColumnBuilder(separators, 2 * separators);
  const jointProbabilities = new Float64Array(separators);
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
    jointProbabilities[joint.columns] = probabilities[error];
    for (const column of parts) joint.add(column);
    joint.endColumn();
  }
  const matrices = table.toMatrices(detectors, observables);
  const columns = joint.toMatrix(matrices.priors.length);
  return { ...matrices, jointErrors: { columns, probabilities: jointProbabilities.slice(0, joint.columns) } };
}
