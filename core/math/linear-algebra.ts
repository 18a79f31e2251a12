import { defineExtensionPoint, type JobControl } from "../extension/index.js";
import type { Tensor } from "./tensor.js";

export type NumberKind = "real" | "complex";

/** A tensor of rank 2, as it is, or as its transpose or conjugate transpose. */
export type MatrixOperand<Kind extends NumberKind = NumberKind> =
  Tensor<Kind> | { readonly transpose: Tensor<Kind> } | { readonly adjoint: Tensor<Kind> };

// Below, the matrix is m x n, and k is the lesser of the two.

/** `q` is m x k with orthonormal columns, and `r` is upper triangular with a real diagonal that is not negative. */
export interface Qr<Kind extends NumberKind> {
  readonly q: Tensor<Kind>;
  readonly r: Tensor<Kind>;
}

/** The matrix is `u` diag(`values`) `vh`. The k values fall, and `u` and `vh` are isometries whatever the rank. */
export interface Svd<Kind extends NumberKind> {
  readonly u: Tensor<Kind>;
  readonly values: Float64Array;
  readonly vh: Tensor<Kind>;
}

/** The values rise, and column j of `vectors` belongs to value j. */
export interface HermitianEigen<Kind extends NumberKind> {
  readonly values: Float64Array;
  readonly vectors: Tensor<Kind>;
}

/** In double precision. The values rise by real part, and column j of `vectors` is the unit right vector of value j. */
export interface GeneralEigen {
  readonly values: Tensor<"complex">;
  readonly vectors: Tensor<"complex">;
}

/** Dense matrices. Results have the kind and precision of the operands, which in a product must agree in both. */
export interface LinearAlgebra {
  multiply<Kind extends NumberKind>(a: MatrixOperand<Kind>, b: MatrixOperand<Kind>): Tensor<Kind>;
  qr<Kind extends NumberKind>(matrix: MatrixOperand<Kind>): Qr<Kind>;
  svd<Kind extends NumberKind>(matrix: MatrixOperand<Kind>): Svd<Kind>;
  /** Solves the Hermitian part of the matrix. */
  hermitianEigen<Kind extends NumberKind>(matrix: MatrixOperand<Kind>): HermitianEigen<Kind>;
  generalEigen(matrix: MatrixOperand): GeneralEigen;

  multiplyAsync<Kind extends NumberKind>(
    a: MatrixOperand<Kind>,
    b: MatrixOperand<Kind>,
    control?: JobControl,
  ): Promise<Tensor<Kind>>;
  qrAsync<Kind extends NumberKind>(matrix: MatrixOperand<Kind>, control?: JobControl): Promise<Qr<Kind>>;
  svdAsync<Kind extends NumberKind>(matrix: MatrixOperand<Kind>, control?: JobControl): Promise<Svd<Kind>>;
  hermitianEigenAsync<Kind extends NumberKind>(
    matrix: MatrixOperand<Kind>,
    control?: JobControl,
  ): Promise<HermitianEigen<Kind>>;
  generalEigenAsync(matrix: MatrixOperand, control?: JobControl): Promise<GeneralEigen>;
}

/** Core's algorithms ask for "auto". */
export const linearAlgebraEngines = defineExtensionPoint<LinearAlgebra>({
  name: "linearAlgebraEngines",
  noun: "linear-algebra engine",
});
