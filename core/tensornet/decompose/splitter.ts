import type { Runtime } from "../../extension/index.js";
import { perform, type Steps } from "../../extension/index.js";
import { type LinearAlgebra, linearAlgebraEngines, type NumberKind, type Tensor } from "../../math/index.js";
import type { Label } from "../paths/index.js";
import { Labelled } from "./labelled.js";
import type { Split } from "./split-expression.js";
import { type SvdOptions, truncate } from "./truncation.js";

export interface TensorQr<Kind extends NumberKind = NumberKind> {
  /** An isometry onto the new bond. */
  readonly q: Tensor<Kind>;
  readonly r: Tensor<Kind>;
}

export interface TensorSvd<Kind extends NumberKind = NumberKind> {
  /** The first output. It and the second are isometries onto the new bond, unless they absorbed the values. */
  readonly u: Tensor<Kind>;
  /** The singular values that were kept, falling. They are given even if they were absorbed. */
  readonly values: Float64Array;
  readonly v: Tensor<Kind>;
  /** The share of the sum of the squared values that was dropped. */
  readonly discardedWeight: number;
}

/** Decomposes the operands of one expression. */
export class Splitter {
  readonly #split: Split;
  readonly #algebra: LinearAlgebra;

  constructor(split: Split, runtime: Runtime | undefined) {
    this.#split = split;
    this.#algebra = linearAlgebraEngines.in(runtime).get("auto");
  }

  *qr(): Steps<TensorQr> {
    const { operands, outputs, rows, columns, bond } = this.#split;
    const [q, r] = yield* this.#factorQr(operands[0], rows, columns, bond);
    return { q: q.arranged(outputs[0]), r: r.arranged(outputs[1]) };
  }

  *svd(options: SvdOptions): Steps<TensorSvd> {
    const { operands, outputs, rows, columns } = this.#split;
    const { factors, ...spectrum } = yield* this.#factorSvd(operands[0], rows, columns, options);
    return { u: factors[0].arranged(outputs[0]), v: factors[1].arranged(outputs[1]), ...spectrum };
  }

  /** The modes that pass from a tensor straight to one output are first set aside by a QR, which shrinks the SVD. */
  *gateSplit(options: SvdOptions): Steps<TensorSvd> {
    const { operands, outputs, rows, columns } = this.#split;
    // No caller's label is a fraction.
    const left = yield* this.#setAside(operands[0], rows, 0.25);
    const right = yield* this.#setAside(operands[1], columns, 0.75);
    const whole = yield* this.#contract(yield* this.#contract(left.core, right.core), operands[2]);
    const { factors, ...spectrum } = yield* this.#factorSvd(whole, left.kept, right.kept, options);
    const u = left.isometry ? yield* this.#contract(left.isometry, factors[0]) : factors[0];
    const v = right.isometry ? yield* this.#contract(factors[1], right.isometry) : factors[1];
    return { u: u.arranged(outputs[0]), v: v.arranged(outputs[1]), ...spectrum };
  }

  *#setAside(
    operand: Labelled,
    output: readonly Label[],
    standIn: Label,
  ): Steps<{ isometry?: Labelled; core: Labelled; kept: readonly Label[] }> {
    const passing = operand.labels.filter((label) => output.includes(label));
    const rest = operand.labels.filter((label) => !output.includes(label));
    if (operand.sizeOf(passing) <= operand.sizeOf(rest)) return { core: operand, kept: output };
    const [isometry, core] = yield* this.#factorQr(operand, passing, rest, standIn);
    return { isometry, core, kept: [standIn, ...output.filter((label) => !passing.includes(label))] };
  }

  *#contract(first: Labelled, second: Labelled): Steps<Labelled> {
    const summed = first.labels.filter((label) => second.labels.includes(label));
    const [rows, columns] = [first, second].map(({ labels }) => labels.filter((label) => !summed.includes(label)));
    const [a, b] = [first.toMatrix(rows, summed), second.toMatrix(summed, columns)];
    const product = yield* perform({
      run: () => this.#algebra.multiply(a, b),
      runAsync: (control) => this.#algebra.multiplyAsync(a, b, control),
    });
    const shape = [...first.extentsOf(rows), ...second.extentsOf(columns)];
    return new Labelled(product.reshape(shape), [...rows, ...columns]);
  }

  *#factorQr(whole: Labelled, rows: readonly Label[], columns: readonly Label[], bond: Label): Steps<Labelled[]> {
    const matrix = whole.toMatrix(rows, columns);
    const { q, r } = yield* perform({
      run: () => this.#algebra.qr(matrix),
      runAsync: (control) => this.#algebra.qrAsync(matrix, control),
    });
    return unfold(whole, [q, r], [rows, columns], bond);
  }

  *#factorSvd(
    whole: Labelled,
    rows: readonly Label[],
    columns: readonly Label[],
    options: SvdOptions,
  ): Steps<{ factors: Labelled[]; values: Float64Array; discardedWeight: number }> {
    const { bond } = this.#split;
    const matrix = whole.toMatrix(rows, columns);
    const full = yield* perform({
      run: () => this.#algebra.svd(matrix),
      runAsync: (control) => this.#algebra.svdAsync(matrix, control),
    });
    const { values, discardedWeight } = truncate(full.values, options);
    const factors = unfold(whole, [full.u, full.vh], [rows, columns], bond).map(
      (factor) => new Labelled(factor.arranged(factor.labels, { label: bond, extent: values.length }), factor.labels),
    );
    const { absorb } = options;
    const absorbed = absorb === "both" ? values.map(Math.sqrt) : values;
    if (absorb === "left" || absorb === "both") factors[0].scaleAlong(bond, absorbed);
    if (absorb === "right" || absorb === "both") factors[1].scaleAlong(bond, absorbed);
    return { factors, values, discardedWeight };
  }
}

/** Gives the two factors of a matrix the axes of the tensor that it was made from. */
function unfold(
  whole: Labelled,
  [left, right]: readonly Tensor<NumberKind>[],
  [rows, columns]: readonly (readonly Label[])[],
  bond: Label,
): Labelled[] {
  const extent = right.shape[0];
  return [
    new Labelled(left.reshape([...whole.extentsOf(rows), extent]), [...rows, bond]),
    new Labelled(right.reshape([extent, ...whole.extentsOf(columns)]), [bond, ...columns]),
  ];
}
