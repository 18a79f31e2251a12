import { showValue } from "../../extension/index.js";
import { type Complex, complex, isScalar, toComplex } from "../../math/complex.js";
import { SparseMatrix } from "../../math/sparse-matrix.js";
import { callbackGave, callGuarded, callScalar } from "../../operators/callbacks.js";
import { type MatrixSource, type ParameterValues, type ScalarSource, uniqueName } from "../../operators/factors.js";

/** A central difference of order 4: how many steps away each sample lies, and its weight. */
const STENCIL = [
  [1, 8 / 12],
  [-1, -8 / 12],
  [2, -1 / 12],
  [-2, 1 / 12],
];
const RELATIVE_STEP = 2 ** -15;

/** Calls `add` with the parameters of each sample, and its weight in the derivative for `name`. */
function sampleAround(
  values: Record<string, number>,
  name: string,
  add: (values: ParameterValues, weight: number) => void,
): void {
  const centre = values[name];
  const step = RELATIVE_STEP * Math.max(Math.abs(centre), 1e-3);
  for (const [offset, weight] of STENCIL) {
    values[name] = centre + offset * step;
    add(values, weight / step);
  }
  values[name] = centre;
}

/** A scalar's derivative for each of `names`: from its gradient callback, or else by differences. */
export function scalarDerivatives(source: ScalarSource, values: ParameterValues, names: readonly string[]): Complex[] {
  if (source.gradient) {
    const gradient = Object(callGuarded(source.gradient, values));
    return names.map((name) => {
      const derivative: unknown = gradient[name] ?? 0;
      if (isScalar(derivative)) return toComplex(derivative);
      throw callbackGave(`${showValue(derivative)} for "${name}"`, "finite derivatives", values);
    });
  }
  const shifted = { ...values };
  return names.map((name) => {
    let [re, im] = [0, 0];
    sampleAround(shifted, name, (sample, weight) => {
      const value = toComplex(callScalar(source.value, sample));
      re += weight * value.re;
      im += weight * value.im;
    });
    return complex(re, im);
  });
}

/** The same for a matrix and one parameter. */
export function matrixDerivative(source: MatrixSource, name: string): MatrixSource {
  const matrix: MatrixSource["matrix"] = (dimensions, values) => {
    if (source.derivative) return source.derivative(dimensions, values, name);
    let sum: SparseMatrix | undefined;
    sampleAround({ ...values }, name, (sample, weight) => {
      const part = source.matrix(dimensions, sample);
      sum = (sum ?? new SparseMatrix(part.size)).accumulate(part, complex(weight));
    });
    return sum as SparseMatrix;
  };
  return { name: uniqueName(source.name), dimensions: source.dimensions, matrix };
}
