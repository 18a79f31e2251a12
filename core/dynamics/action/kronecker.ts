import { addComplex, type Complex, complex } from "../../math/complex.js";
import { SparseMatrix } from "../../math/sparse-matrix.js";
import { embedProduct, type LocalMatrix, sizeOfSpace } from "../../operators/embed.js";
import type { ParameterValues } from "../../operators/factors.js";
import type { LocalProduct, ModeSpace } from "../../operators/space.js";
import { ONE } from "../../operators/terms.js";
import type { KroneckerTerm } from "../engine.js";
import type { Frame } from "../frame.js";
import type { Part } from "./parts.js";
import { sliceMatrix, unitMatrix } from "./slices.js";

/** A product on a state vector, as its factors on the modes from the cut up, renumbered from 0, and on those below. */
interface SplitProduct {
  readonly high: readonly LocalMatrix[];
  readonly low: readonly LocalMatrix[];
}

function splitLocal({ modes, matrix }: LocalMatrix, { cut, dimensions }: Frame): SplitProduct[] {
  const highModes = modes.filter((mode) => mode >= cut).map((mode) => mode - cut);
  const lowModes = modes.filter((mode) => mode < cut);
  if (highModes.length === 0) return [{ high: [], low: [{ modes, matrix }] }];
  if (lowModes.length === 0) return [{ high: [{ modes: highModes, matrix }], low: [] }];
  const sizes = modes.map((mode) => dimensions[mode]);
  const isHigh = modes.map((mode) => mode >= cut);
  return Array.from(sliceMatrix(matrix, sizes, isHigh), ([place, slice]) => ({
    high: [{ modes: highModes, matrix: unitMatrix(matrix.size / slice.size, place) }],
    low: [{ modes: lowModes, matrix: slice }],
  }));
}

function splitProduct(locals: readonly LocalMatrix[], frame: Frame): SplitProduct[] {
  let products: SplitProduct[] = [{ high: [], low: [] }];
  for (const local of locals) {
    const splits = splitLocal(local, frame);
    products = products.flatMap(({ high, low }) =>
      splits.map((next) => ({ high: [...high, ...next.high], low: [...low, ...next.low] })),
    );
  }
  return products;
}

/** The multiple of the identity that a sum is, if it is one. */
function asNumber(sum: readonly LocalProduct[]): Complex | undefined {
  if (sum.some(({ locals }) => locals.length > 0)) return undefined;
  return sum.reduce((total, { coefficient }) => addComplex(total, coefficient), complex(0));
}

/** Collects terms. Those of one slot that have the same left side, or no right side, become one. */
class TermCollector {
  readonly terms: KroneckerTerm[] = [];
  readonly #frame: Frame;
  readonly #open = new Map<string, SparseMatrix>();
  readonly #matrixNumbers = new Map<SparseMatrix, number>();

  constructor(frame: Frame) {
    this.#frame = frame;
  }

  addSandwich(slot: number, left: readonly LocalProduct[], right: readonly LocalProduct[]): void {
    const [leftNumber, rightNumber] = [asNumber(left), asNumber(right)];
    if (rightNumber) this.#leftAlone(slot).accumulate(this.#embedSum(left), rightNumber);
    else if (leftNumber) this.#rightOf(slot, []).accumulate(this.#embedSum(right).transpose(), leftNumber);
    else this.terms.push({ slot, left: this.#embedSum(left), right: this.#embedSum(right).transpose() });
  }

  addOnVector(slot: number, { coefficient, locals }: LocalProduct): void {
    const { cut, dimensions } = this.#frame;
    for (const { high, low } of splitProduct(locals, this.#frame)) {
      if (low.length === 0) {
        this.#leftAlone(slot).accumulate(embedProduct(coefficient, high, dimensions.slice(cut)), ONE);
      } else this.#rightOf(slot, high).accumulate(embedProduct(coefficient, low, dimensions.slice(0, cut)), ONE);
    }
  }

  #embedSum(sum: readonly LocalProduct[]): SparseMatrix {
    const { dimensions } = this.#frame;
    const matrix = new SparseMatrix(sizeOfSpace(dimensions));
    for (const { coefficient, locals } of sum) matrix.accumulate(embedProduct(coefficient, locals, dimensions), ONE);
    return matrix;
  }

  #leftAlone(slot: number): SparseMatrix {
    return this.#opened(`${slot}`, this.#frame.rows, (left) => ({ slot, left }));
  }

  #rightOf(slot: number, high: readonly LocalMatrix[]): SparseMatrix {
    const { cut, dimensions, columns } = this.#frame;
    const numbers = this.#matrixNumbers;
    for (const { matrix } of high) if (!numbers.has(matrix)) numbers.set(matrix, numbers.size);
    const key = `${slot}:${high.map(({ modes, matrix }) => `${numbers.get(matrix)}(${modes})`)}`;
    return this.#opened(key, columns, (right) => {
      return { slot, left: high.length > 0 ? embedProduct(ONE, high, dimensions.slice(cut)) : undefined, right };
    });
  }

  #opened(key: string, size: number, termWith: (matrix: SparseMatrix) => KroneckerTerm): SparseMatrix {
    const matrix = this.#open.get(key) ?? new SparseMatrix(size);
    if (!this.#open.has(key)) this.terms.push(termWith(matrix));
    this.#open.set(key, matrix);
    return matrix;
  }
}

export interface SlottedPart extends Part {
  readonly slot: number;
}

/** The parts, with their matrices as they are at `values`, in the form that an engine takes. */
export function kroneckerTerms(
  parts: readonly SlottedPart[],
  frame: Frame,
  space: ModeSpace,
  values: ParameterValues,
): KroneckerTerm[] {
  const evaluate = space.evaluator(values);
  const collector = new TermCollector(frame);
  for (const { slot, left, right } of parts) {
    if (frame.isMixed) collector.addSandwich(slot, left.map(evaluate), right.map(evaluate));
    else for (const term of left) collector.addOnVector(slot, evaluate(term));
  }
  return collector.terms;
}
