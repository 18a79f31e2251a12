export { type BinaryMatrixFormat, parseBinaryMatrix } from "./binary-matrix-formats.js";
export { type Complex, conjugateInPlace, type Scalar } from "./complex.js";
export { realExponential } from "./exponential.js";
export { type Edge, Graph } from "./graph.js";
export { range } from "./integers.js";
export {
  type GeneralEigen,
  type HermitianEigen,
  type LinearAlgebra,
  linearAlgebraEngines,
  type MatrixOperand,
  type NumberKind,
  type Qr,
  type Svd,
} from "./linear-algebra.js";
export { bytesPerComplex, type Precision, precisionOption } from "./precision.js";
export { deriveSeed, Random, randomSeed } from "./random.js";
export { type BinaryMatrixLike, SparseBinaryMatrix } from "./sparse-binary-matrix.js";
export { SparseMatrix } from "./sparse-matrix.js";
export { Tensor, type TensorKind, type TensorOptions } from "./tensor.js";
export { addScaled, dot, maxNorm, norm, plusScaled } from "./vectors.js";
