import { KetworkError, showValue } from "../extension/errors.js";
import { complex, isScalar, type Scalar, toComplex } from "../math/complex.js";
import { realExponential } from "../math/exponential.js";
import { SparseMatrix } from "../math/sparse-matrix.js";
import { callScalar } from "./callbacks.js";
import { type MatrixSource, matrixFactor, type ScalarFunction, uniqueName } from "./factors.js";
import { Operator } from "./operator.js";
import { bosonSources, fermionSources } from "./sources.js";
import { checkMode, ONE } from "./terms.js";

export function placeSource(source: MatrixSource, modes: readonly number[]): Operator {
  const tail = [matrixFactor(source, modes.map(checkMode))];
  return new Operator([{ coefficient: ONE, factors: [], tail }], Math.max(...modes) + 1);
}

/**
 * exp(w a†^k - w* a^k). Turning level n by the phase of w times n / k leaves a real generator, so only a real matrix
 * is exponentiated.
 */
function ladderExponential(size: number, power: 1 | 2, re: number, im: number): SparseMatrix {
  const generator = new Float64Array(size * size);
  for (let level = power; level < size; level++) {
    const entry = Math.hypot(re, im) * Math.sqrt(power === 1 ? level : level * (level - 1));
    generator[level * size + level - power] = entry;
    generator[(level - power) * size + level] = -entry;
  }
  const matrix = new SparseMatrix(size);
  for (const [place, entry] of realExponential(generator, size).entries()) {
    const [row, column] = [Math.floor(place / size), place % size];
    const angle = (Math.atan2(im, re) * (row - column)) / power;
    matrix.push(row, column, entry * Math.cos(angle), entry * Math.sin(angle));
  }
  return matrix;
}

function gaussianOperator(name: string, power: 1 | 2, mode: number, amplitude: Scalar | ScalarFunction): Operator {
  if (typeof amplitude !== "function" && !isScalar(amplitude)) {
    const expected = "a finite number, { re, im } or a function of the parameters";
    throw new KetworkError("INVALID_ARGUMENT", `${name} takes ${expected}, but got ${showValue(amplitude)}.`);
  }
  const fixed = typeof amplitude === "function" ? undefined : toComplex(amplitude);
  const scale = power === 1 ? 1 : -0.5;
  const matrix: MatrixSource["matrix"] = ([size], parameters) => {
    const { re, im } = fixed ?? toComplex(callScalar(amplitude as ScalarFunction, parameters));
    return ladderExponential(size, power, scale * re, scale * im);
  };
  return placeSource({ name: uniqueName(name), dimensions: [0], matrix }, [mode]);
}

const on = (source: MatrixSource) => (mode: number) => placeSource(source, [mode]);

/** Operators on a mode of any dimension, which is a harmonic oscillator cut off at that many levels. */
export const boson = Object.freeze({
  identity: (mode: number): Operator => new Operator([{ coefficient: complex(1), factors: [] }], checkMode(mode) + 1),
  zero: (mode: number): Operator => new Operator([], checkMode(mode) + 1),
  annihilate: on(bosonSources.annihilate),
  create: on(bosonSources.create),
  number: on(bosonSources.number),
  /** exp(iπ a†a) */
  parity: on(bosonSources.parity),
  /** (a† + a) / 2 */
  position: on(bosonSources.position),
  /** i (a† - a) / 2 */
  momentum: on(bosonSources.momentum),
  /** exp(α a† - α* a). By default α is the parameter `displacement`. */
  displace: (mode: number, amplitude: Scalar | ScalarFunction = ({ displacement }) => displacement): Operator =>
    gaussianOperator("boson.displace", 1, mode, amplitude),
  /** exp((z* a² - z a†²) / 2). By default z is the parameter `squeezing`. */
  squeeze: (mode: number, amplitude: Scalar | ScalarFunction = ({ squeezing }) => squeezing): Operator =>
    gaussianOperator("boson.squeeze", 2, mode, amplitude),
});

/** Operators on modes of dimension 2 that anticommute with each other. Level 1 is the occupied one. */
export const fermion = Object.freeze({
  annihilate: on(fermionSources.annihilate),
  create: on(fermionSources.create),
  number: on(fermionSources.number),
});
