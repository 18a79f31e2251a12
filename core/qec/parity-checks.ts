import { z } from "zod";
import { KetworkError, showValue } from "../extension/errors.js";
import { checkOptions } from "../extension/options.js";
import { isWholeNumber, range } from "../math/integers.js";
import { isList } from "../math/lists.js";
import { Random, randomSeed } from "../math/random.js";
import { type BinaryMatrixLike, MAX_MATRIX_SIDE, SparseBinaryMatrix } from "../math/sparse-binary-matrix.js";
import { checkProbabilities, eitherButNotBoth } from "./probabilities.js";

export interface RandomPcmOptions {
  readonly rounds: number;
  readonly errorsPerRound: number;
  readonly syndromesPerRound: number;
  /** The ones in each column. */
  readonly weight: number;
  readonly seed?: number;
}

export interface PcmRoundsOptions {
  readonly syndromesPerRound: number;
  readonly startRound: number;
  readonly endRound: number;
  /** Whether to keep the columns that begin before the first round. */
  readonly straddleStartRound?: boolean;
  /** Whether to keep those that end after the last. */
  readonly straddleEndRound?: boolean;
}

export interface PcmExtendOptions {
  readonly syndromesPerRound: number;
  readonly rounds: number;
}

const seed = z.int().min(0).optional();
const count = z.int().min(1);
const randomSchema = z.object({ rounds: count, errorsPerRound: count, syndromesPerRound: count, weight: count, seed });
const shuffleSchema = z.object({ seed });
const extendSchema = z.object({ syndromesPerRound: count, rounds: count });
const sliceSchema = z.object({
  syndromesPerRound: count,
  startRound: z.int().min(0),
  endRound: z.int().min(0),
  straddleStartRound: z.boolean().default(false),
  straddleEndRound: z.boolean().default(false),
});

function countRounds(matrix: SparseBinaryMatrix, syndromesPerRound: number): number {
  const rounds = matrix.rows / syndromesPerRound;
  if (isWholeNumber(syndromesPerRound, 1) && Number.isInteger(rounds)) return rounds;
  const message = `The matrix's ${matrix.rows} rows do not divide into rounds of ${showValue(syndromesPerRound)}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

function checkSize(size: number): void {
  if (size <= MAX_MATRIX_SIDE) return;
  throw new KetworkError("LIMIT_EXCEEDED", `The matrix would be over the limit of ${MAX_MATRIX_SIDE} ones or rows.`);
}

/** Each column has `weight` ones, the first in its own round and the others in that round or the next. It is sorted. */
export function generateRandomPcm(options: RandomPcmOptions): SparseBinaryMatrix {
  const checked = checkOptions(randomSchema, options, "generateRandomPcm");
  const { rounds, errorsPerRound, syndromesPerRound, weight } = checked;
  if (weight > syndromesPerRound) {
    throw new KetworkError("INVALID_OPTION", `A weight of ${weight} needs at least as many syndromesPerRound.`);
  }
  checkSize(rounds * Math.max(errorsPerRound * weight, syndromesPerRound));
  const random = new Random(checked.seed ?? randomSeed());
  const columns = Array.from({ length: rounds * errorsPerRound }, (_, column) => {
    const round = Math.floor(column / errorsPerRound);
    const reach = round + 1 < rounds && random.uniform() < 0.5 ? 2 * syndromesPerRound : syndromesPerRound;
    const rows = new Set([random.integer(syndromesPerRound)]);
    while (rows.size < weight) rows.add(random.integer(reach));
    return [...rows].map((row) => row + round * syndromesPerRound);
  });
  return sortPcmColumns(SparseBinaryMatrix.fromColumns(rounds * syndromesPerRound, columns), syndromesPerRound);
}

function compareColumns(first: Uint32Array, second: Uint32Array, syndromesPerRound: number): number {
  if (first.length === 0 || second.length === 0) return second.length - first.length;
  const round = (row: number): number => (syndromesPerRound > 0 ? Math.floor(row / syndromesPerRound) : 0);
  const [firstEnd, secondEnd] = [first[first.length - 1], second[second.length - 1]];
  const byRounds = round(first[0]) - round(second[0]) || round(firstEnd) - round(secondEnd);
  const byEnds = byRounds || first[0] - second[0] || firstEnd - secondEnd;
  if (byEnds !== 0) return byEnds;
  const differing = first.findIndex((row, index) => row !== second[index]);
  return differing < 0 ? 0 : first[differing] - second[differing];
}

/** Topological order: by first round and last round (if rounds are given), then by rows. Empty columns come last. */
export function getSortedPcmColumnIndices(checks: BinaryMatrixLike, syndromesPerRound = 0): Uint32Array {
  const matrix = SparseBinaryMatrix.from(checks);
  if (syndromesPerRound !== 0) countRounds(matrix, syndromesPerRound);
  const columns = range(matrix.columns).map((column) => matrix.column(column));
  return Uint32Array.from(
    range(matrix.columns).sort((a, b) => compareColumns(columns[a], columns[b], syndromesPerRound)),
  );
}

export function pcmIsSorted(checks: BinaryMatrixLike, syndromesPerRound = 0): boolean {
  return getSortedPcmColumnIndices(checks, syndromesPerRound).every((column, place) => column === place);
}

export function sortPcmColumns(checks: BinaryMatrixLike, syndromesPerRound = 0): SparseBinaryMatrix {
  const matrix = SparseBinaryMatrix.from(checks);
  return matrix.selectColumns(getSortedPcmColumnIndices(matrix, syndromesPerRound));
}

/** Column `j` of the result is column `order[j]` of `checks`. */
export function reorderPcmColumns(checks: BinaryMatrixLike, order: ArrayLike<number>): SparseBinaryMatrix {
  if (!isList(order)) {
    throw new KetworkError("INVALID_ARGUMENT", `The order must be an array of columns, but got ${showValue(order)}.`);
  }
  return SparseBinaryMatrix.from(checks).selectColumns(order);
}

export function shufflePcmColumns(checks: BinaryMatrixLike, options?: { readonly seed?: number }): SparseBinaryMatrix {
  const random = new Random(checkOptions(shuffleSchema, options, "shufflePcmColumns").seed ?? randomSeed());
  const matrix = SparseBinaryMatrix.from(checks);
  return matrix.selectColumns(random.shuffle(range(matrix.columns)));
}

/** Sorts the columns, drops those that are empty or have weight 0, and merges equal ones. Weights are probabilities. */
export function simplifyPcm(
  checks: BinaryMatrixLike,
  weights: ArrayLike<number>,
  syndromesPerRound = 0,
): { matrix: SparseBinaryMatrix; weights: Float64Array } {
  const matrix = SparseBinaryMatrix.from(checks);
  const given = checkProbabilities(weights, matrix.columns, "weights");
  const kept: number[] = [];
  const merged: number[] = [];
  for (const column of getSortedPcmColumnIndices(matrix, syndromesPerRound)) {
    if (given[column] === 0 || matrix.column(column).length === 0) continue;
    const last = kept.length - 1;
    if (last >= 0 && compareColumns(matrix.column(kept[last]), matrix.column(column), 0) === 0) {
      merged[last] = eitherButNotBoth(merged[last], given[column]);
    } else {
      kept.push(column);
      merged.push(given[column]);
    }
  }
  return { matrix: matrix.selectColumns(kept), weights: Float64Array.from(merged) };
}

/**
 * The rows of the rounds from `startRound` to `endRound`, both included, with the columns that lie within them, or that
 * straddle an end where that is allowed. `columns` says where each came from.
 */
export function getPcmForRounds(
  checks: BinaryMatrixLike,
  options: PcmRoundsOptions,
): { matrix: SparseBinaryMatrix; firstColumn: number; lastColumn: number; columns: Uint32Array } {
  const slice = checkOptions(sliceSchema, options, "getPcmForRounds");
  const matrix = SparseBinaryMatrix.from(checks);
  const rounds = countRounds(matrix, slice.syndromesPerRound);
  if (slice.startRound > slice.endRound || slice.endRound >= rounds) {
    const message = `Rounds ${slice.startRound} to ${slice.endRound} are no range within 0 to ${rounds - 1}.`;
    throw new KetworkError("INVALID_OPTION", message);
  }
  const start = slice.startRound * slice.syndromesPerRound;
  const end = (slice.endRound + 1) * slice.syndromesPerRound;
  const isInside = (row: number): boolean => row >= start && row < end;
  const isAllowed = (row: number): boolean =>
    (row >= start || slice.straddleStartRound) && (row < end || slice.straddleEndRound);
  const columns = range(matrix.columns).filter(
    (at) => matrix.column(at).some(isInside) && matrix.column(at).every(isAllowed),
  );
  const inside = columns.map((column) => matrix.column(column).filter(isInside));
  const shifted = inside.map((rows) => rows.map((row) => row - start));
  return {
    matrix: SparseBinaryMatrix.fromColumns(end - start, shifted),
    firstColumn: columns[0] ?? 0,
    lastColumn: columns.at(-1) ?? -1,
    columns: Uint32Array.from(columns),
  };
}

/**
 * Lengthens a matrix by repeating the columns that begin in its middle round, and moving the later ones along.
 * `columns` gives the original of each column, by which priors can be carried over.
 */
export function pcmExtendToNRounds(
  checks: BinaryMatrixLike,
  options: PcmExtendOptions,
): { matrix: SparseBinaryMatrix; columns: Uint32Array } {
  const { syndromesPerRound, rounds } = checkOptions(extendSchema, options, "pcmExtendToNRounds");
  const matrix = SparseBinaryMatrix.from(checks);
  const present = countRounds(matrix, syndromesPerRound);
  if (present === 0 || rounds < present) {
    throw new KetworkError("INVALID_OPTION", `A matrix of ${present} rounds cannot be extended to ${rounds}.`);
  }
  const middle = Math.floor((present - 1) / 2);
  const firstRound = (column: number): number => Math.floor((matrix.column(column)[0] ?? Infinity) / syndromesPerRound);
  const sorted = [...getSortedPcmColumnIndices(matrix, syndromesPerRound)];
  const repeated = sorted.filter((column) => firstRound(column) === middle);
  checkSize(rounds * Math.max(repeated.length, syndromesPerRound));

  const originals: number[] = [];
  const columns: Uint32Array[] = [];
  const place = (block: readonly number[], roundsLater: number): void => {
    for (const column of block) {
      originals.push(column);
      columns.push(matrix.column(column).map((row) => row + roundsLater * syndromesPerRound));
    }
  };
  const earlier = sorted.filter((column) => firstRound(column) < middle);
  place(earlier, 0);
  for (let copy = 0; copy <= rounds - present; copy++) place(repeated, copy);
  place(sorted.slice(earlier.length + repeated.length), rounds - present);
  const extended = SparseBinaryMatrix.fromColumns(rounds * syndromesPerRound, columns);
  return { matrix: extended, columns: Uint32Array.from(originals) };
}
