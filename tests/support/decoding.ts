import { PackedShots, parseDem, SparseBinaryMatrix } from "ketwork/qec";
import { Random } from "../../core/math/random.js";

export const hamming = [
  [1, 0, 0, 1, 0, 1, 1],
  [0, 1, 0, 1, 1, 0, 1],
  [0, 0, 1, 0, 1, 1, 1],
];

export const range = (length) => Array.from({ length }, (_, index) => index);
export const bitsOf = (value, length) => range(length).map((bit) => (value >> bit) & 1);

/** Columns of one to `widest` ones. */
export function randomProblem(seed, rows, columns, widest, highestPrior = 0.3) {
  const random = new Random(seed);
  const lists = range(columns).map(() => random.shuffle(range(rows)).slice(0, 1 + random.integer(widest)));
  const priors = lists.map(() => 0.01 + random.uniform() * (highestPrior - 0.01));
  const observables = SparseBinaryMatrix.fromColumns(
    70,
    lists.map(() => [random.integer(70)]),
  );
  return { checks: SparseBinaryMatrix.fromColumns(rows, lists), observables, priors };
}

export function sampleErrors({ checks, observables, priors }, shots, seed) {
  const random = new Random(seed);
  const errors = range(shots).map(() => Array.from(priors, (prior: number) => Number(random.uniform() < prior)));
  const syndromes = errors.map((error) => checks.multiply(error));
  const flips = PackedShots.from(errors.map((error) => observables.multiply(error)));
  return { syndromes, packed: PackedShots.from(syndromes), flips };
}

export function weightOf(correction, priors) {
  return range(priors.length).reduce((sum, n) => sum + (correction[n] ? Math.log((1 - priors[n]) / priors[n]) : 0), 0);
}

/** The least weight for each syndrome, by dynamic programming over the columns; Infinity where none gives it. */
export function leastWeights({ checks, priors }) {
  let least = new Float64Array(2 ** checks.rows).fill(Infinity).fill(0, 0, 1);
  for (const column of range(checks.columns)) {
    const mask = checks.column(column).reduce((bits, row) => bits | (1 << row), 0);
    const [before, weight] = [least, Math.log((1 - priors[column]) / priors[column])];
    least = before.map((without, syndrome) => Math.min(without, before[syndrome ^ mask] + weight));
  }
  return least;
}

/** A repetition code with noisy measurements, and with errors of two parts. */
export function repetitionModel(distance, rounds, p) {
  const checks = distance - 1;
  const space = range(distance).map((n) => `error(${p}) ${n > 0 ? `D${n - 1}` : "L0"} ${n < checks ? `D${n}` : ""}`);
  const time = range(checks).map((n) => `error(${p}) D${n} D${n + checks}`);
  const detectors = range(checks).map((n) => `detector(${n}, 0) D${n}`);
  const loop = [
    ...space,
    ...time,
    `error(${p}) D0 D1 ^ D2 D${2 + checks}`,
    ...detectors,
    `shift_detectors(0, 1) ${checks}`,
  ];
  return parseDem([`repeat ${rounds - 1} {`, ...loop, "}", ...space, ...detectors].join("\n"));
}
