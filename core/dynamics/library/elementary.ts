import { KetworkError, showValue } from "../../extension/index.js";
import { isScalar, type Scalar, toComplex } from "../../math/complex.js";
import { Tensor } from "../../math/index.js";
import { SparseMatrix } from "../../math/sparse-matrix.js";
import { embedProduct } from "../../operators/embed.js";
import type { ParameterValues } from "../../operators/factors.js";
import { ONE } from "../../operators/terms.js";
import { matrixDerivative } from "../gradient/derivatives.js";
import { checkMember, commonBatchSize } from "./batch.js";
import {
  dense,
  type ElementaryData,
  type ElementaryOptions,
  type Entries,
  multidiagonal,
  readEntries,
  sourceOf,
} from "./entries.js";

function sameSize(left: SparseMatrix, right: SparseMatrix): number {
  if (left.size === right.size) return left.size;
  throw new KetworkError("INVALID_ARGUMENT", `Cannot join matrices of ${left.size} and ${right.size} rows.`);
}

const sum = (left: SparseMatrix, right: SparseMatrix) =>
  new SparseMatrix(sameSize(left, right)).accumulate(left, ONE).accumulate(right, ONE);

const product = (left: SparseMatrix, right: SparseMatrix) =>
  embedProduct(
    ONE,
    [left, right].map((matrix) => ({ modes: [0], matrix })),
    [sameSize(left, right)],
  );

export let entriesOf: (operator: ElementaryOperator) => Entries;

/**
 * An immutable matrix that is not yet placed on modes. Only the entries that are not zero are stored or computed with.
 */
export class ElementaryOperator {
  readonly #entries: Entries;

  static {
    entriesOf = (operator) => {
      if (operator instanceof ElementaryOperator) return operator.#entries;
      throw new KetworkError("INVALID_ARGUMENT", `Expected an elementary operator, but got ${showValue(operator)}.`);
    };
  }

  /** @internal */
  protected constructor(entries: Entries) {
    this.#entries = entries;
  }

  get batchSize(): number {
    return this.#entries.batchSize;
  }

  add(other: ElementaryOperator): ElementaryOperator {
    return this.#joined(
      other,
      sum,
      (_, change) => change,
      (change) => change,
    );
  }

  sub(other: ElementaryOperator): ElementaryOperator {
    return this.add(new ElementaryOperator(entriesOf(other)).mul(-1));
  }

  /** Scales it, or takes the matrix product. */
  mul(other: ElementaryOperator | Scalar): ElementaryOperator {
    if (!isScalar(other)) return this.#joined(other, product, product, product);
    return this.#mapped((matrix) => new SparseMatrix(matrix.size).accumulate(matrix, toComplex(other)));
  }

  dag(): ElementaryOperator {
    return this.#mapped((matrix) => matrix.adjoint());
  }

  toMatrix(parameters: ParameterValues = {}, member = 0): Tensor<"complex"> {
    const matrix = this.#entries.matrix(parameters, checkMember(member, this.batchSize));
    return Tensor.complex([matrix.size, matrix.size], matrix.addTo(new Float64Array(2 * matrix.size ** 2)));
  }

  #mapped(map: (matrix: SparseMatrix) => SparseMatrix): ElementaryOperator {
    const { batchSize, matrix, derivative } = this.#entries;
    const mapChange = (change?: SparseMatrix) => change && map(change);
    return new ElementaryOperator({
      batchSize,
      matrix: (...at) => map(matrix(...at)),
      derivative: derivative && ((...at) => mapChange(derivative(...at))),
    });
  }

  #joined(other: ElementaryOperator, join: Join, withRightChange: Join, withLeftChange: Join): ElementaryOperator {
    const sides = [this.#entries, entriesOf(other)];
    const batchSize = commonBatchSize(sides.map((side) => side.batchSize));
    const [left, right] = sides.map(
      (side) => (values: ParameterValues, n: number) => side.matrix(values, n % side.batchSize),
    );
    const derivative: Entries["derivative"] = (values, n, name) => {
      const [leftChange, rightChange] = sides.map((side) =>
        matrixDerivative(sourceOf(side, n, []), name).matrix([], values),
      );
      return sum(withLeftChange(leftChange, right(values, n)), withRightChange(left(values, n), rightChange));
    };
    return new ElementaryOperator({ batchSize, matrix: (...at) => join(left(...at), right(...at)), derivative });
  }
}

type Join = (left: SparseMatrix, right: SparseMatrix) => SparseMatrix;

/** A matrix on one or more modes, the first of them the most significant. */
export class DenseOperator extends ElementaryOperator {
  constructor(data: ElementaryData, options?: ElementaryOptions) {
    super(readEntries(data, options, dense("DenseOperator")));
  }
}

/** A matrix on the whole space, mode 0 the least significant, for `OperatorTerm.matrixProduct`. */
export class MatrixOperator extends ElementaryOperator {
  constructor(data: ElementaryData, options?: ElementaryOptions) {
    super(readEntries(data, options, dense("MatrixOperator")));
  }
}

/**
 * Column `k` of the data is the diagonal `offsets[k]`, read from the top. A positive offset lies above the main one.
 */
export class MultidiagonalOperator extends ElementaryOperator {
  constructor(data: ElementaryData, offsets: readonly number[], options?: ElementaryOptions) {
    super(readEntries(data, options, multidiagonal(offsets)));
  }
}
