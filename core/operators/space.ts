import { KetworkError } from "../extension/errors.js";
import { type Complex, conjugate, multiplyComplex, toComplex } from "../math/complex.js";
import type { SparseMatrix } from "../math/sparse-matrix.js";
import { callScalar } from "./callbacks.js";
import type { LocalMatrix } from "./embed.js";
import { isOddFermion, type MatrixFactor, type MatrixSource, matrixFactor, type ParameterValues } from "./factors.js";
import { pauliSources } from "./sources.js";
import { allFactors, type Term } from "./terms.js";

/** A term with every callback called. */
export interface LocalProduct {
  readonly coefficient: Complex;
  readonly locals: readonly LocalMatrix[];
}

function checkFits({ source, modes, label }: MatrixFactor, dimensions: readonly number[]): void {
  for (const [operand, mode] of modes.entries()) {
    const needed = source.dimensions[operand];
    if (mode >= dimensions.length) {
      const message = `${label} acts on mode ${mode}, but \`dimensions\` lists only ${dimensions.length}. Add more.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    if (needed === 0 || needed === dimensions[mode]) continue;
    const message = `${label} needs a mode of dimension ${needed}, but mode ${mode} has ${dimensions[mode]}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
}

/**
 * The modes on which some terms act together. A mode counts as a fermion's if a fermion operator names it, or if it has
 * two levels and nothing else names it. Signs run over those modes only, so spins and bosons commute with fermions.
 */
export class ModeSpace {
  readonly dimensions: readonly number[];
  readonly #fermionModes: readonly number[];

  /** Throws unless every one of `terms` fits. */
  constructor(dimensions: readonly number[], terms: Iterable<Term>) {
    this.dimensions = dimensions;
    const [fermions, others] = [new Set<number>(), new Set<number>()];
    for (const term of terms) {
      for (const factor of allFactors(term)) {
        if (factor.kind === "scalar") continue;
        checkFits(factor, dimensions);
        for (const mode of factor.modes) (factor.source.fermion ? fermions : others).add(mode);
      }
    }
    const isFermion = (mode: number) => fermions.has(mode) || (dimensions[mode] === 2 && !others.has(mode));
    this.#fermionModes = [...dimensions.keys()].filter(isFermion);
  }

  dimensionsOf(modes: readonly number[]): number[] {
    return modes.map((mode) => this.dimensions[mode]);
  }

  /** Returns a function that evaluates terms at `parameters`, and calls each matrix callback only once. */
  evaluator(parameters: ParameterValues): (term: Term) => LocalProduct {
    const known = new Map<MatrixSource, Map<string, SparseMatrix>>();
    const localOf = ({ source, modes, isAdjoint }: MatrixFactor): LocalMatrix => {
      const sizes = this.dimensionsOf(modes);
      const bySize = known.get(source) ?? new Map<string, SparseMatrix>();
      const matrix = bySize.get(`${sizes}`) ?? source.matrix(sizes, parameters);
      known.set(source, bySize.set(`${sizes}`, matrix));
      return { modes, matrix: isAdjoint ? matrix.adjoint() : matrix };
    };
    return (term) => {
      let { coefficient } = term;
      const locals: LocalMatrix[] = [];
      for (const factor of allFactors(term)) {
        if (factor.kind === "matrix") {
          locals.push(...this.#signsBefore(factor).map(localOf), localOf(factor));
          continue;
        }
        const value = toComplex(callScalar(factor.source.value, parameters));
        coefficient = multiplyComplex(coefficient, factor.isAdjoint ? conjugate(value) : value);
      }
      return { coefficient, locals };
    };
  }

  /** The Jordan-Wigner string. */
  #signsBefore(factor: MatrixFactor): MatrixFactor[] {
    if (!isOddFermion(factor)) return [];
    const lower = this.#fermionModes.filter((mode) => mode < factor.modes[0]);
    return lower.map((mode) => matrixFactor(pauliSources[1], [mode]));
  }
}
