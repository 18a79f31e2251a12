import { z } from "zod";
import { checkOptions, type Job, KetworkError, runJob } from "../../extension/index.js";
import { type Complex, complex } from "../../math/complex.js";
import { type LinearAlgebra, linearAlgebraEngines, Tensor } from "../../math/index.js";
import { range } from "../../math/integers.js";
import { Random } from "../../math/random.js";
import { actsFromTheRight } from "../action/parts.js";
import { roundingOf } from "../integration/arnoldi.js";
import { constantsSchema, type SystemOptions, systemOptions } from "../options.js";
import { Simulation, stageFor } from "../simulation.js";
import { BlockArnoldi } from "./block-arnoldi.js";
import { mapOfTerm, OperatorTerm, type TermLike } from "./term.js";

/** The lower its score, the more an eigenvalue is wanted. */
const SCORES = {
  "smallest-real": ({ re }: Complex) => re,
  "largest-real": ({ re }: Complex) => -re,
  "smallest-magnitude": ({ re, im }: Complex) => Math.hypot(re, im),
  "largest-magnitude": ({ re, im }: Complex) => -Math.hypot(re, im),
};

export interface EigenpairOptions extends SystemOptions {
  /** 1 by default. */
  readonly count?: number;
  /** "smallest-real" by default. */
  readonly which?: keyof typeof SCORES;
  readonly time?: number;
  readonly parameters?: Readonly<Record<string, number>>;
  /** The largest residual to accept, as a share of the operator's norm: 1e-10, or 1e-5 in single precision. */
  readonly tolerance?: number;
  /** How often one eigenvalue can be found; by default `count`. */
  readonly blockSize?: number;
  /** The Krylov space grows to this many times `count`, and to 40 at least. 10 by default. */
  readonly maxExpansion?: number;
  /** 300 by default. */
  readonly maxRestarts?: number;
  /** Of the starting vectors; 0 by default. */
  readonly seed?: number;
}

export interface Eigenpair {
  readonly value: Complex;
  /** Of norm 1: a vector, or a matrix if the operator acts from the right too. */
  readonly state: Tensor<"complex">;
  /** The norm of A state - value state. */
  readonly residual: number;
}

const schema = z.object({
  ...systemOptions,
  count: z.int().min(1).max(1000).default(1),
  which: z.enum(Object.keys(SCORES) as (keyof typeof SCORES)[]).default("smallest-real"),
  time: z.number().default(0),
  parameters: constantsSchema,
  tolerance: z.number().positive().optional(),
  blockSize: z.int().min(1).max(1000).optional(),
  maxExpansion: z.int().min(3).max(1000).default(10),
  maxRestarts: z.int().min(0).default(300),
  seed: z.int().min(0).default(0),
});

type Settings = z.output<typeof schema>;

/**
 * The eigenpairs of the projected matrix, the most wanted first. A Hermitian one gets real values and orthogonal
 * vectors.
 */
function ritzPairs(algebra: LinearAlgebra, matrix: Tensor<"complex">, settings: Settings, count: number) {
  const [size] = matrix.shape;
  const norm = [...matrix.data].reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const isHermitian = Array.from({ length: size * size }).every((_, n) => {
    const [here, there] = [2 * n, 2 * ((n % size) * size + Math.floor(n / size))];
    const gap =
      Math.abs(matrix.data[here] - matrix.data[there]) + Math.abs(matrix.data[here + 1] + matrix.data[there + 1]);
    return gap <= 200 * roundingOf(settings) * norm;
  });
  const eigen = isHermitian ? algebra.hermitianEigen(matrix) : algebra.generalEigen(matrix);
  const valueAt = (n: number) => (eigen.values instanceof Tensor ? eigen.values.at([n]) : complex(eigen.values[n]));
  const score = (n: number) => SCORES[settings.which](valueAt(n));
  const order = range(size)
    .sort((a, b) => score(a) - score(b))
    .slice(0, count);
  const vectors = Tensor.complex([size, order.length]);
  for (const [column, n] of order.entries()) {
    for (let row = 0; row < size; row++) vectors.set([row, column], eigen.vectors.at([row, n]));
  }
  return { values: order.map(valueAt), vectors, norm };
}

function columnNorm(matrix: Tensor<"complex">, column: number): number {
  const entries = Array.from({ length: matrix.shape[0] }, (_, row) => matrix.at([row, column]));
  return Math.hypot(...entries.flatMap(({ re, im }) => [re, im]));
}

/** Arnoldi's method with thick restarts: each keeps the better half of the Ritz vectors. */
async function solve(simulation: Simulation, settings: Settings, job: Job): Promise<Eigenpair[]> {
  const { count, blockSize = count, tolerance = settings.precision === "single" ? 1e-5 : 1e-10 } = settings;
  const algebra = linearAlgebraEngines.in(settings.runtime).get("auto");
  const arnoldi = new BlockArnoldi(simulation, new Random(settings.seed), roundingOf(settings));
  if (count > arnoldi.dimension) {
    throw new KetworkError(
      "INVALID_OPTION",
      `\`count\` is ${count}, but there are only ${arnoldi.dimension} eigenpairs.`,
    );
  }
  const size = Math.min(arnoldi.dimension, Math.max(40, settings.maxExpansion * count));
  for (let n = 0; n < blockSize; n++) await arnoldi.addRandomVector();
  let [norm, worst] = [0, 0];
  for (let restart = 0; restart <= settings.maxRestarts; restart++) {
    while (arnoldi.size < size) await arnoldi.extend();
    const [square, coupling] = [arnoldi.rows(0, size), arnoldi.rows(size, arnoldi.basis.length)];
    const ritz = ritzPairs(algebra, square, settings, Math.max(count, size >> 1));
    norm = Math.max(norm, ritz.norm);
    const leftOver = coupling.size > 0 ? algebra.multiply(coupling, ritz.vectors) : coupling;
    const residuals = ritz.values.slice(0, count).map((_, column) => columnNorm(leftOver, column));
    worst = Math.max(...residuals);
    if (worst <= tolerance * norm) {
      const stateOf = (column: number) => simulation.toTensor(arnoldi.combination(ritz.vectors, column));
      const states = await Promise.all(residuals.map((_, column) => stateOf(column)));
      return residuals.map((residual, column) => ({ value: ritz.values[column], state: states[column], residual }));
    }
    job.onProgress(Math.log(worst / norm) / Math.log(tolerance));
    const { q } = algebra.qr(ritz.vectors);
    arnoldi.restart(q, algebra.multiply({ adjoint: q }, algebra.multiply(square, q)), algebra.multiply(coupling, q));
  }
  const cure = "Raise `maxRestarts`, `maxExpansion` or `tolerance`.";
  throw new KetworkError("NOT_CONVERGED", `eigenpairs got no further than a residual of ${worst}. ${cure}`);
}

/** The eigenpairs at one end of an operator's spectrum, the most extreme first. It need not be Hermitian. */
export async function eigenpairs(operator: TermLike, options: EigenpairOptions): Promise<Eigenpair[]> {
  const settings = checkOptions(schema, options, "eigenpairs");
  const term = OperatorTerm.from(operator);
  if (term.batchSize > 1) {
    throw new KetworkError("INVALID_ARGUMENT", "eigenpairs takes no batch. Call it for each member.");
  }
  const map = mapOfTerm(term, 0, settings.dimensions);
  return runJob("eigenpairs", settings, async (job) => {
    const stage = stageFor(settings.runtime, job);
    const model = { map, isMixed: actsFromTheRight(map), isHermitian: false };
    using simulation = new Simulation(stage, model, settings, { startTime: settings.time, others: [] });
    return await stage.lockstep.alone(() => solve(simulation, settings, job));
  });
}
