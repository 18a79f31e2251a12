import { KetworkError, showValue } from "../../core/extension/index.js";
import {
  type GeneralEigen,
  type HermitianEigen,
  type MatrixOperand,
  type NumberKind,
  type Qr,
  type Svd,
  Tensor,
} from "../../core/math/index.js";
import type { ElementType, Floats, MatrixOperation, NativeMatrix } from "../../native/linalg/routines.js";

/** One call of the addon, and how to shape what it returns. */
export interface Plan<Result> {
  readonly call: readonly [MatrixOperation, ElementType, ...NativeMatrix[]];
  finish(arrays: readonly Floats[]): Result;
}

class Operand<Kind extends NumberKind> {
  readonly native: NativeMatrix;
  readonly type: ElementType;
  readonly rows: number;
  readonly columns: number;
  readonly #kind: Kind;

  constructor(operand: MatrixOperand<Kind>) {
    const { transpose, adjoint }: { transpose?: unknown; adjoint?: unknown } = Object(operand);
    const tensor: unknown = transpose ?? adjoint ?? operand;
    if (!(tensor instanceof Tensor) || tensor.rank !== 2 || tensor.data instanceof Uint8Array) {
      const given = tensor instanceof Tensor ? `a ${tensor.kind} tensor of rank ${tensor.rank}` : showValue(tensor);
      throw new KetworkError("INVALID_ARGUMENT", `A matrix is a real or complex tensor of rank 2, but got ${given}.`);
    }
    const [rows, columns] = tensor.shape;
    const transposed = tensor !== operand;
    this.native = { data: tensor.data, rows, columns, transposed, conjugated: tensor === adjoint };
    [this.rows, this.columns] = transposed ? [columns, rows] : [rows, columns];
    const [single, double] = tensor.kind === "real" ? (["s", "d"] as const) : (["c", "z"] as const);
    this.type = tensor.data instanceof Float32Array ? single : double;
    this.#kind = tensor.kind;
  }

  get shorterSide(): number {
    return Math.min(this.rows, this.columns);
  }

  /** A matrix of this one's kind. */
  like(rows: number, columns: number, data: Floats): Tensor<Kind> {
    return Tensor[this.#kind]([rows, columns], data) as Tensor<Kind>;
  }
}

export function planProduct<Kind extends NumberKind>(
  left: MatrixOperand<Kind>,
  right: MatrixOperand<Kind>,
): Plan<Tensor<Kind>> {
  const [a, b] = [new Operand(left), new Operand(right)];
  if (a.type !== b.type) {
    throw new KetworkError("INVALID_ARGUMENT", "The matrices of a product must have the same kind and precision.");
  }
  if (a.columns !== b.rows) {
    const message = `A ${a.rows} x ${a.columns} matrix cannot multiply a ${b.rows} x ${b.columns} one.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  return { call: ["multiply", a.type, a.native, b.native], finish: ([c]) => a.like(a.rows, b.columns, c) };
}

export function planQr<Kind extends NumberKind>(matrix: MatrixOperand<Kind>): Plan<Qr<Kind>> {
  const a = new Operand(matrix);
  return {
    call: ["qr", a.type, a.native],
    finish: ([q, r]) => ({ q: a.like(a.rows, a.shorterSide, q), r: a.like(a.shorterSide, a.columns, r) }),
  };
}

export function planSvd<Kind extends NumberKind>(matrix: MatrixOperand<Kind>): Plan<Svd<Kind>> {
  const a = new Operand(matrix);
  return {
    call: ["svd", a.type, a.native],
    finish: ([u, values, vh]) => ({
      u: a.like(a.rows, a.shorterSide, u),
      values: values as Float64Array,
      vh: a.like(a.shorterSide, a.columns, vh),
    }),
  };
}

export function planHermitianEigen<Kind extends NumberKind>(matrix: MatrixOperand<Kind>): Plan<HermitianEigen<Kind>> {
  const a = new Operand(matrix);
  return {
    call: ["hermitianEigen", a.type, a.native],
    finish: ([values, vectors]) => ({ values: values as Float64Array, vectors: a.like(a.rows, a.rows, vectors) }),
  };
}

export function planGeneralEigen(matrix: MatrixOperand): Plan<GeneralEigen> {
  const { type, native, rows } = new Operand(matrix);
  return {
    call: ["generalEigen", type, native],
    finish: ([values, vectors]) => ({
      values: Tensor.complex([rows], values),
      vectors: Tensor.complex([rows, rows], vectors),
    }),
  };
}
