import { KetworkError } from "../extension/errors.js";
import { type BinaryMatrixLike, SparseBinaryMatrix } from "../math/sparse-binary-matrix.js";
import { DetectorErrorModel } from "./detector-error-model.js";
import type { JointErrors } from "./error-matrices.js";
import { checkProbabilities } from "./probabilities.js";

/** A parity-check matrix, with whatever else is known of its columns. */
export interface DecodingMatrices {
  readonly checks: BinaryMatrixLike;
  /** A row for each observable. */
  readonly observables?: BinaryMatrixLike;
  /** The probability of each column. */
  readonly priors?: ArrayLike<number>;
  readonly jointErrors?: JointErrors;
}

/** What a decoder is made for. */
export type DecodingProblem = DetectorErrorModel | BinaryMatrixLike | DecodingMatrices;

export interface CheckedProblem extends DecodingMatrices {
  readonly checks: SparseBinaryMatrix;
  readonly observables: SparseBinaryMatrix;
  readonly priors?: Float64Array;
}

function hasChecks(problem: unknown): problem is DecodingMatrices {
  return typeof problem === "object" && problem !== null && "checks" in problem;
}

export function checkProblem(problem: DecodingProblem): CheckedProblem {
  if (problem instanceof DetectorErrorModel) return problem.toMatrices();
  if (typeof problem === "string") {
    throw new KetworkError("INVALID_ARGUMENT", "A decoder takes no text. Read it with parseDem or parseBinaryMatrix.");
  }
  const given = hasChecks(problem) ? problem : { checks: problem };
  const checks = SparseBinaryMatrix.from(given.checks);
  const observables = SparseBinaryMatrix.from(
    given.observables ?? SparseBinaryMatrix.fromColumns(0, new Array(checks.columns).fill([])),
  );
  if (observables.columns !== checks.columns) {
    const message = `The observables have ${observables.columns} columns, and the checks have ${checks.columns}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const priors = given.priors === undefined ? undefined : checkProbabilities(given.priors, checks.columns, "priors");
  return { checks, observables, priors, jointErrors: given.jointErrors };
}

/** The problem as a matching decoder sees it: each `^` part of a model's errors is a column of its own. */
export function decomposedProblem(problem: DecodingProblem): CheckedProblem {
  if (!(problem instanceof DetectorErrorModel)) return checkProblem(problem);
  return problem.toMatrices({ splitParts: true });
}
