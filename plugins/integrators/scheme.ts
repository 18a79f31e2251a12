import type { SlopeSum, StepScheme, StepStage } from "../../core/dynamics/index.js";
import type { Tableau } from "./tableaus.js";

type Row = readonly number[];

/** A sum this much smaller than its terms is a zero that rounding has missed. */
const CANCELLED = 1e-13;

/** Whether the last stage is evaluated at the result, and so is the first of the next step. */
function endsAtResult({ stages, weights }: Tableau): boolean {
  return weights.every((weight, n) => weight === (stages[stages.length - 1][n] ?? 0));
}

const countTerms = (row: Row): number => row.filter((weight) => weight !== 0).length;

/**
 * What each sum adds to the one before, where that takes no more terms. A stage has just read that one, so it is in the
 * cache and the step's start is not. The result is left as it is, so that it gathers no rounding from the stages.
 */
function changesOf(rows: readonly Row[]): (Row | undefined)[] {
  const result = rows.findLastIndex((row) => row.length > 0);
  return rows.map((row, n) => {
    if (n === 0 || n >= result || row.length === 0) return undefined;
    const change = row.map((weight, slope) => weight - (rows[n - 1][slope] ?? 0));
    return countTerms(change) <= countTerms(row) ? change : undefined;
  });
}

/**
 * Gives each slope and each sum a state. One that nothing reads any more serves again. `given[n]` is the sum that follows
 * stage n. Where it is empty, the next stage is a power.
 */
function placeStages(nodes: Row, given: readonly Row[], errors: readonly Row[]): StepScheme {
  const changes = changesOf(given);
  const rows = given.map((row, n) => changes[n] ?? row);
  const slopes: number[] = [];
  const sumOf = (row: Row): SlopeSum => row.flatMap((weight, n) => (weight ? [{ state: slopes[n], weight }] : []));

  // The latest to be written comes last, as it is the likeliest to be in the cache.
  let states: number[] = [];
  const takeState = (input: number, firstReader: number): number => {
    const readers = [...rows.slice(firstReader), ...errors];
    // The first slope outlives a rejected step.
    const needed = [input, ...slopes.filter((_, n) => n === 0 || readers.some((row) => row[n]))];
    const taken = states.findLast((state) => !needed.includes(state)) ?? states.length + 1;
    states = [...states.filter((state) => state !== taken), taken];
    return taken;
  };

  const stages: StepStage[] = [];
  let result = 0;
  for (const [n, row] of rows.entries()) {
    const isPower = n > 0 && rows[n - 1].length === 0;
    const input = isPower ? slopes[n - 1] : result;
    const slope = takeState(input, n);
    slopes.push(slope);
    if (row.length > 0) result = takeState(input, n + 1);
    stages.push({ node: nodes[n], input, isPower, slope, out: result, base: changes[n] ? input : 0, sum: sumOf(row) });
  }
  return { numStates: states.length + 1, stages, result, errors: errors.map(sumOf) };
}

export function schemeOf(tableau: Tableau): StepScheme {
  const rows = [...tableau.stages.slice(1), endsAtResult(tableau) ? [] : tableau.weights];
  return placeStages(tableau.nodes, rows, tableau.errors);
}

/** The sum of `row[n] * polynomials[n]`. */
function combinePolynomials(row: Row, polynomials: readonly Row[]): number[] {
  return polynomials.map((_, degree) => {
    const terms = polynomials.map((polynomial, n) => row[n] * (polynomial[degree] ?? 0));
    const sum = terms.reduce((total, term) => total + term);
    return Math.abs(sum) > CANCELLED * Math.hypot(...terms) ? sum : 0;
  });
}

/**
 * The same method for y' = Ly with a constant L. Each slope is then a polynomial in hL, applied to Ly. So the stages
 * can compute its powers, each from the one before, and the only sums of states are the result and the errors.
 */
export function powerSchemeOf(tableau: Tableau): StepScheme {
  const { nodes, stages, weights, errors } = tableau;
  const numPowers = endsAtResult(tableau) ? stages.length - 1 : stages.length;
  const polynomials: Row[] = [];
  for (const row of stages.slice(0, numPowers)) polynomials.push([1, ...combinePolynomials(row, polynomials)]);
  const inPowers = (row: Row) => [...combinePolynomials(row, polynomials), ...row.slice(numPowers)];
  const rows = stages.map((_, n) => (n === numPowers - 1 ? combinePolynomials(weights, polynomials) : []));
  return placeStages(nodes, rows, errors.map(inPowers));
}
