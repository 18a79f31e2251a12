import { createHash } from "node:crypto";
import { SparseBinaryMatrix } from "../../../core/math/index.js";
import { type CheckedProblem, eitherButNotBoth, type JointErrors } from "../../../core/qec/index.js";

/** A window sees the detectors from `start` to `end`, and settles those before `settled`. */
export interface Span {
  readonly start: number;
  readonly settled: number;
  readonly end: number;
}

export interface Window extends Span {
  /** The columns that begin before `settled`. They are the first columns of `problem`, in this order. */
  readonly committed: readonly number[];
  /**
   * Its observables are the true ones and then the detectors from `settled` on, as the committed columns flip them. So
   * a prediction for the window is all that later windows need from it.
   */
  readonly problem: CheckedProblem;
}

export function planSpans(roundSizes: readonly number[], windowSize: number, stepSize: number): Span[] {
  const starts = [0];
  for (const size of roundSizes) starts.push(starts[starts.length - 1] + size);
  const spans: Span[] = [];
  let round = 0;
  for (; round + windowSize < roundSizes.length; round += stepSize) {
    spans.push({ start: starts[round], settled: starts[round + stepSize], end: starts[round + windowSize] });
  }
  const end = starts[roundSizes.length];
  return [...spans, { start: starts[round], settled: end, end }];
}

/** Cuts windows out of one problem. */
export class WindowCutter {
  readonly #whole: CheckedProblem;
  /** By first detector. A column with none counts as beginning at 0. */
  readonly #beginningAt: number[][];
  readonly #jointErrorsOfColumn?: SparseBinaryMatrix;

  constructor(whole: CheckedProblem) {
    this.#whole = whole;
    this.#beginningAt = Array.from({ length: whole.checks.rows }, () => []);
    for (let column = 0; column < whole.checks.columns; column++) {
      this.#beginningAt[whole.checks.column(column)[0] ?? 0]?.push(column);
    }
    this.#jointErrorsOfColumn = whole.jointErrors?.columns.transpose();
  }

  cut(span: Span): Window {
    const { checks, priors } = this.#whole;
    const committed = this.#beginningAt
      .slice(span.start, span.settled)
      .flat()
      .sort((a, b) => a - b);
    const tentative = this.#beginningAt
      .slice(span.settled, span.end)
      .flat()
      .sort((a, b) => a - b);
    const columns: number[][] = [];
    const merged: number[] = [];
    const placeOf = new Map<number, number>();
    const placeOfSymptom = new Map<string, number>();
    for (const column of [...committed, ...tentative]) {
      const rows = [...checks.column(column)].filter((row) => row < span.end).map((row) => row - span.start);
      // Tentative columns that differ only beyond the window are one error to it.
      const isCommitted = columns.length < committed.length;
      const place = (isCommitted ? undefined : placeOfSymptom.get(rows.join())) ?? columns.push(rows) - 1;
      if (!isCommitted) placeOfSymptom.set(rows.join(), place);
      placeOf.set(column, place);
      merged[place] = eitherButNotBoth(merged[place] ?? 0, priors?.[column] ?? 0);
    }
    const problem = {
      checks: SparseBinaryMatrix.fromColumns(span.end - span.start, columns),
      observables: this.#effects(committed, span.settled, columns.length),
      priors: priors && new Float64Array(merged),
      jointErrors: this.#jointErrorsAmong(placeOf, columns.length),
    };
    return { ...span, committed, problem };
  }

  #effects(committed: readonly number[], settled: number, columnCount: number): SparseBinaryMatrix {
    const { checks, observables } = this.#whole;
    const effects = committed.map((column) => {
      const later = [...checks.column(column)].filter((row) => row >= settled);
      return [...observables.column(column), ...later.map((row) => observables.rows + row - settled)];
    });
    const rows = effects.reduce((most, effect) => Math.max(most, (effect.at(-1) ?? -1) + 1), observables.rows);
    return SparseBinaryMatrix.fromColumns(
      rows,
      Array.from({ length: columnCount }, (_, column) => effects[column] ?? []),
    );
  }

  #jointErrorsAmong(placeOf: ReadonlyMap<number, number>, columnCount: number): JointErrors | undefined {
    const { jointErrors } = this.#whole;
    const errorsOf = this.#jointErrorsOfColumn;
    if (!jointErrors || !errorsOf) return undefined;
    const errors = [...new Set([...placeOf.keys()].flatMap((column) => [...errorsOf.column(column)]))];
    const places = errors.map((error) =>
      [...jointErrors.columns.column(error)].flatMap((part) => placeOf.get(part) ?? []),
    );
    return {
      columns: SparseBinaryMatrix.fromColumns(columnCount, places),
      probabilities: Float64Array.from(errors, (error) => jointErrors.probabilities[error]),
    };
  }
}

/** Equal for equal problems, as those of the windows in the bulk of an experiment are. */
export function fingerprint({ checks, observables, priors, jointErrors }: CheckedProblem): string {
  const hash = createHash("sha256");
  for (const matrix of jointErrors ? [checks, observables, jointErrors.columns] : [checks, observables]) {
    hash.update(`${matrix.rows} ${matrix.columns} `).update(matrix.columnOffsets).update(matrix.rowIndices);
  }
  return hash
    .update(priors ?? "")
    .update(jointErrors?.probabilities ?? "")
    .digest("base64");
}
