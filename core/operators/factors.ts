import type { Scalar } from "../math/complex.js";
import type { SparseMatrix } from "../math/sparse-matrix.js";

/** What a callback is given: the time `t`, and the named parameters. The object is reused, so do not keep it. */
export type ParameterValues = Readonly<Record<string, number>>;

export type ScalarFunction = (parameters: ParameterValues) => Scalar;

/** The derivative for each parameter; one that is left out is zero. */
export type ScalarGradient = (parameters: ParameterValues) => Readonly<Record<string, Scalar>>;

export interface ScalarSource {
  /** Unique to it. */
  readonly name: string;
  readonly value: ScalarFunction;
  readonly gradient?: ScalarGradient;
}

/** A kind of matrix, which is not yet placed on modes. */
export interface MatrixSource {
  /** Unique to it. */
  readonly name: string;
  /** The dimension that each operand must have; 0 allows any. */
  readonly dimensions: readonly number[];
  /** "odd" ones anticommute on different modes. */
  readonly fermion?: "even" | "odd";
  /** The first operand is the most significant. */
  matrix(dimensions: readonly number[], parameters: ParameterValues): SparseMatrix;
  /** Its derivative for one parameter, where that is known. */
  derivative?(dimensions: readonly number[], parameters: ParameterValues, name: string): SparseMatrix;
  /** Its Hermitian conjugate, where that has a name of its own. */
  adjoint?(): MatrixSource;
}

interface Placed<Kind, Source> {
  readonly kind: Kind;
  readonly source: Source;
  readonly modes: readonly number[];
  readonly isAdjoint: boolean;
  /** Equal labels mean equal factors. */
  readonly label: string;
}

export type ScalarFactor = Placed<"scalar", ScalarSource>;
export type MatrixFactor = Placed<"matrix", MatrixSource>;

/** Any factor that the rules of the Pauli group do not cover. */
export type TailFactor = ScalarFactor | MatrixFactor;

let namesGiven = 0;

/** A name for something of the user's, which no text can spell. */
export function uniqueName(name: string): string {
  return `${name}#${++namesGiven}`;
}

export function scalarFactor(source: ScalarSource, isAdjoint = false): ScalarFactor {
  return { kind: "scalar", source, modes: [], isAdjoint, label: source.name + (isAdjoint ? "†" : "") };
}

export function matrixFactor(source: MatrixSource, modes: readonly number[], isAdjoint = false): MatrixFactor {
  const isPauli = source.name.length === 1;
  const label = isPauli ? source.name + modes[0] : `${source.name}(${modes})${isAdjoint ? "†" : ""}`;
  return { kind: "matrix", source, modes, isAdjoint, label };
}

export function adjointFactor(factor: TailFactor): TailFactor {
  if (factor.kind === "scalar") return scalarFactor(factor.source, !factor.isAdjoint);
  const { source, modes, isAdjoint } = factor;
  return source.adjoint ? matrixFactor(source.adjoint(), modes) : matrixFactor(source, modes, !isAdjoint);
}

export function isOddFermion(factor: TailFactor): boolean {
  return factor.kind === "matrix" && factor.source.fermion === "odd";
}

/** Scalars come first, and then the modes in rising order, as far as factors commute. */
function belongsBefore(factor: TailFactor, other: TailFactor): boolean {
  if (factor.kind === "scalar") return other.kind !== "scalar" || factor.label < other.label;
  if (other.kind === "scalar" || factor.modes.some((mode) => other.modes.includes(mode))) return false;
  return factor.modes[0] < other.modes[0];
}

/** Multiplies `tail` by `factor` from the right, in place. Returns the sign that keeping the order costs. */
export function appendFactor(tail: TailFactor[], factor: TailFactor): number {
  let place = tail.length;
  let sign = 1;
  for (; place > 0 && belongsBefore(factor, tail[place - 1]); place--) {
    if (isOddFermion(factor) && isOddFermion(tail[place - 1])) sign = -sign;
  }
  tail.splice(place, 0, factor);
  return sign;
}
