import { z } from "zod";
import { checkOptions, KetworkError, showValue } from "../../extension/index.js";
import { SparseMatrix } from "../../math/sparse-matrix.js";
import { sizeOfSpace } from "../../operators/embed.js";
import { type MatrixSource, uniqueName } from "../../operators/factors.js";
import { placeSource } from "../../operators/modes.js";
import { type Operand, Operator, toOperator } from "../../operators/operator.js";
import { sliceMatrix, unitMatrix } from "../action/slices.js";
import { fromSandwiches, SuperOperator, sandwichesOf } from "../super-operator.js";
import { commonBatchSize } from "./batch.js";
import { ElementaryOperator, entriesOf } from "./elementary.js";
import { sourceOf } from "./entries.js";

export interface TensorFactor {
  readonly operator: ElementaryOperator;
  /** The first is the most significant. A mode may come twice, once on each side. */
  readonly modes: readonly number[];
  /** For each mode, whether it acts on the bra, from the right. By default none does. */
  readonly duals?: readonly boolean[];
}

export interface MatrixProductFactor {
  readonly operator: ElementaryOperator;
  readonly adjoint?: boolean;
  readonly dual?: boolean;
}

/** A number, a function of the parameters or a `scalar`; or a list of them, one for each member of a batch. */
export type Coefficient = Operand | readonly Operand[];

/** Whatever can act on a state. An `Operator` does so from the left. */
export type TermLike = OperatorTerm | Operator | SuperOperator;

type Build = (member: number, dimensions: readonly number[]) => SuperOperator;

const operator = z.custom<ElementaryOperator>(
  (value) => value instanceof ElementaryOperator,
  "expected an elementary operator",
);
const tensorFactor = z.object({
  operator,
  modes: z.array(z.int().min(0)).min(1),
  duals: z.array(z.boolean()).optional(),
});
const matrixFactor = z.object({ operator, adjoint: z.boolean().default(false), dual: z.boolean().default(false) });

/** The source, with `change` made to its matrix and its derivatives. */
function transformed(
  source: MatrixSource,
  dimensions: readonly number[],
  change: (matrix: SparseMatrix) => SparseMatrix,
): MatrixSource {
  const { matrix, derivative } = source;
  return {
    name: uniqueName("elementary"),
    dimensions,
    matrix: (...at) => change(matrix(...at)),
    derivative: derivative && ((...at) => change(derivative(...at))),
  };
}

function placeFactor({ operator, modes, duals = [] }: TensorFactor, member: number, dimensions: readonly number[]) {
  const sizes = modes.map((mode) => dimensions[mode] ?? 0);
  const source = transformed(sourceOf(entriesOf(operator), member, sizes), sizes, (matrix) => {
    if (matrix.size === sizeOfSpace(sizes)) return matrix;
    const rule = `Modes [${modes.join(", ")}] need a matrix of ${sizeOfSpace(sizes)} rows`;
    throw new KetworkError("INVALID_ARGUMENT", `${rule}, but it has ${matrix.size}.`);
  });
  const isKet = modes.map((_, n) => !duals[n]);
  if (!isKet.includes(false)) return SuperOperator.leftMultiply(placeSource(source, modes));
  if (!isKet.includes(true) || sizes.includes(0)) return SuperOperator.rightMultiply(placeSource(source, modes));

  const onSide = (list: readonly number[], side: boolean) => list.filter((_, n) => isKet[n] === side);
  const [ketSizes, braSizes] = [onSide(sizes, true), onSide(sizes, false)];
  const ketSize = sizeOfSpace(ketSizes);
  const sandwiches = Array.from({ length: ketSize ** 2 }, (_, place) => {
    const unit = { name: uniqueName("unit"), dimensions: ketSizes, matrix: () => unitMatrix(ketSize, place) };
    const slice = transformed(source, braSizes, (matrix) => {
      return sliceMatrix(matrix, sizes, isKet).get(place) ?? new SparseMatrix(sizeOfSpace(braSizes));
    });
    return { left: placeSource(unit, onSide(modes, true)), right: placeSource(slice, onSide(modes, false)) };
  });
  return fromSandwiches(sandwiches);
}

function readFactors<Schema extends typeof tensorFactor | typeof matrixFactor>(schema: Schema, factors: unknown) {
  if (Array.isArray(factors)) return factors.map((factor) => checkOptions(schema, factor, "a factor"));
  throw new KetworkError("INVALID_ARGUMENT", `A product takes a list of factors, but got ${showValue(factors)}.`);
}

function checkPlaces({ modes, duals }: TensorFactor): void {
  const places = new Set(modes.map((mode, n) => `${mode} ${duals?.[n] ?? false}`));
  if (places.size === modes.length && (duals ?? modes).length === modes.length) return;
  const rule = "A factor needs one duality for each mode and no mode twice on a side";
  throw new KetworkError("INVALID_ARGUMENT", `${rule}, but got modes [${modes}] and duals [${duals ?? ""}].`);
}

/** One member of a term, on a space of these dimensions. */
export let mapOfTerm: (term: OperatorTerm, member: number, dimensions: readonly number[]) => SuperOperator;

/** An immutable sum of products that act on the ket and the bra of a state, possibly another for each of a batch. */
export class OperatorTerm {
  readonly batchSize: number;
  /** The summands, kept flat so that a long sum needs no deep recursion. */
  readonly #builds: readonly Build[];

  static {
    mapOfTerm = (term, member, dimensions) =>
      fromSandwiches(term.#builds.flatMap((build) => sandwichesOf(build(member, dimensions))));
  }

  private constructor(batchSize: number, builds: readonly Build[]) {
    this.batchSize = batchSize;
    this.#builds = builds;
  }

  static from(value: TermLike): OperatorTerm {
    if (value instanceof OperatorTerm) return value;
    if (value instanceof SuperOperator) return new OperatorTerm(1, [() => value]);
    if (value instanceof Operator) return OperatorTerm.from(SuperOperator.leftMultiply(value));
    const message = `Expected an OperatorTerm, an operator or a SuperOperator, but got ${showValue(value)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }

  /** The last factor acts first, on whichever side. */
  static tensorProduct(factors: readonly TensorFactor[], coefficient: Coefficient = 1): OperatorTerm {
    return readFactors(tensorFactor, factors).reduce((product, factor) => {
      checkPlaces(factor);
      return product.mul(new OperatorTerm(factor.operator.batchSize, [(...at) => placeFactor(factor, ...at)]));
    }, OperatorTerm.#scalars(coefficient));
  }

  /** The same for matrices on the whole space. */
  static matrixProduct(factors: readonly MatrixProductFactor[], coefficient: Coefficient = 1): OperatorTerm {
    return readFactors(matrixFactor, factors).reduce((product, { operator, adjoint, dual }) => {
      const build: Build = (member, dimensions) => {
        const modes = [...dimensions.keys()].reverse();
        const factor = { operator: adjoint ? operator.dag() : operator, modes, duals: modes.map(() => dual) };
        return placeFactor(factor, member, dimensions);
      };
      return product.mul(new OperatorTerm(operator.batchSize, [build]));
    }, OperatorTerm.#scalars(coefficient));
  }

  static #scalars(coefficient: Coefficient): OperatorTerm {
    const maps = [coefficient].flat().map((value) => SuperOperator.leftMultiply(toOperator(value, "A coefficient")));
    return new OperatorTerm(commonBatchSize([maps.length]), [(member) => maps[member % maps.length]]);
  }

  add(other: TermLike): OperatorTerm {
    const term = OperatorTerm.from(other);
    return new OperatorTerm(commonBatchSize([this.batchSize, term.batchSize]), [...this.#builds, ...term.#builds]);
  }

  sub(other: TermLike): OperatorTerm {
    return this.add(OperatorTerm.from(other).mul(-1));
  }

  /** Scales it, or composes it with `other`, which then acts first. */
  mul(other: TermLike | Coefficient): OperatorTerm {
    const isMap = other instanceof OperatorTerm || other instanceof SuperOperator;
    const first = isMap ? OperatorTerm.from(other) : OperatorTerm.#scalars(other);
    const build: Build = (...at) => mapOfTerm(this, ...at).mul(mapOfTerm(first, ...at));
    return new OperatorTerm(commonBatchSize([this.batchSize, first.batchSize]), [build]);
  }

  dag(): OperatorTerm {
    return new OperatorTerm(this.batchSize, [(...at) => mapOfTerm(this, ...at).dag()]);
  }

  /** With the sides exchanged: Aρ becomes ρA. */
  dual(): OperatorTerm {
    const build: Build = (...at) =>
      fromSandwiches(sandwichesOf(mapOfTerm(this, ...at)).map(({ left, right }) => ({ left: right, right: left })));
    return new OperatorTerm(this.batchSize, [build]);
  }
}
