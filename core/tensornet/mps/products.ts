import { KetworkError } from "../../extension/index.js";
import { addComplex, type Complex, complex, multiplyComplex } from "../../math/complex.js";
import { SparseMatrix } from "../../math/index.js";
import { embedProduct, type LocalMatrix } from "../../operators/embed.js";
import type { ParameterValues } from "../../operators/factors.js";
import { generalTermsOf, type Operator } from "../../operators/operator.js";
import { ModeSpace } from "../../operators/space.js";
import type { Products } from "./engine.js";

const MAX_PRODUCTS_OF_TERM = 2 ** 20;

/** A coefficient times matrices on one mode each, from left to right. */
interface Product {
  readonly coefficient: Complex;
  readonly factors: readonly LocalMatrix[];
}

/** A matrix on several modes is a sum over its entries, each a product of |row><column| on every mode. */
function separate(local: LocalMatrix, dimensions: readonly number[]): Product[] {
  const { modes, matrix } = local;
  if (modes.length === 1) return [{ coefficient: complex(1), factors: [local] }];
  return Array.from({ length: matrix.count }, (_, entry) => {
    let [row, column] = [matrix.rows[entry], matrix.columns[entry]];
    const factors = [...modes].reverse().map((mode) => {
      const levels = dimensions[mode];
      const unit = new SparseMatrix(levels);
      unit.push(row % levels, column % levels, 1, 0);
      [row, column] = [Math.floor(row / levels), Math.floor(column / levels)];
      return { modes: [mode], matrix: unit };
    });
    return { coefficient: complex(matrix.re[entry], matrix.im[entry]), factors };
  });
}

function multiplyOut(left: readonly Product[], right: readonly Product[]): Product[] {
  if (left.length * right.length > MAX_PRODUCTS_OF_TERM) {
    const cause = `A term's matrices on several modes make over ${MAX_PRODUCTS_OF_TERM} products of entries.`;
    throw new KetworkError("LIMIT_EXCEEDED", `${cause} Apply them to a clone, and take the inner product.`);
  }
  return left.flatMap((first) =>
    right.map((second) => ({
      coefficient: multiplyComplex(first.coefficient, second.coefficient),
      factors: first.factors.concat(second.factors),
    })),
  );
}

/** An operator as a weighted sum of products, with one matrix at most on each mode. */
export class ProductSum {
  readonly #coefficients: Complex[] = [];
  readonly #matrices: Float64Array[] = [];
  readonly #choicesByEntries = new Map<string, number>();
  readonly #offsets = [0];
  readonly #modes: number[] = [];
  readonly #choices: number[] = [];

  constructor(operator: Operator, dimensions: readonly number[], parameters: ParameterValues) {
    const terms = generalTermsOf(operator);
    const evaluate = new ModeSpace(dimensions, terms).evaluator(parameters);
    for (const term of terms) {
      const { coefficient, locals } = evaluate(term);
      const sums = locals.map((local) => separate(local, dimensions));
      for (const product of sums.reduce(multiplyOut, [{ coefficient, factors: [] }])) this.#add(product);
    }
  }

  get products(): Products {
    return {
      matrices: this.#matrices,
      offsets: Uint32Array.from(this.#offsets),
      modes: Uint32Array.from(this.#modes),
      choices: Uint32Array.from(this.#choices),
    };
  }

  /** From the mean of each product. */
  total(means: Float64Array): Complex {
    return this.#coefficients
      .map((coefficient, index) => multiplyComplex(coefficient, complex(means[2 * index], means[2 * index + 1])))
      .reduce(addComplex, complex(0));
  }

  #add({ coefficient, factors }: Product): void {
    const byMode = new Map<number, SparseMatrix>();
    for (const { modes, matrix } of factors) {
      const earlier = byMode.get(modes[0]);
      const pair = earlier && [earlier, matrix].map((part) => ({ modes: [0], matrix: part }));
      byMode.set(modes[0], pair ? embedProduct(complex(1), pair, [matrix.size]) : matrix);
    }
    for (const [mode, matrix] of [...byMode].sort(([a], [b]) => a - b)) {
      this.#modes.push(mode);
      this.#choices.push(this.#choiceOf(matrix));
    }
    this.#offsets.push(this.#modes.length);
    this.#coefficients.push(coefficient);
  }

  /** Equal matrices get one number, by which the engine finds the products that begin alike. */
  #choiceOf(matrix: SparseMatrix): number {
    const entries = [matrix.size, matrix.rows, matrix.columns, matrix.re, matrix.im].join(" ");
    const known = this.#choicesByEntries.get(entries);
    if (known !== undefined) return known;
    this.#choicesByEntries.set(entries, this.#matrices.length);
    return this.#matrices.push(matrix.addTo(new Float64Array(2 * matrix.size ** 2))) - 1;
  }
}
