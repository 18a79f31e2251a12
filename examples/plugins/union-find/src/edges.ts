import { KetworkError } from "ketwork";
import type { Decoder } from "ketwork/qec";

/** Lengths are whole numbers, in this many steps for each unit of log((1 - p) / p). */
const STEPS_PER_UNIT = 2;
const DEFAULT_PRIOR = 0.001;
const MOST_OBSERVABLES = 32;

/** An edge for each column, as the addon takes them. One with a prior over 0.5 stands for its error not happening. */
export function edgesOf({ checks, observables, priors }: Decoder): Uint32Array {
  if (observables.rows > MOST_OBSERVABLES) {
    const cause = `Union-find takes ${MOST_OBSERVABLES} observables, and the problem has ${observables.rows}.`;
    throw new KetworkError("UNSUPPORTED", `${cause} Use the decoder "matching".`);
  }
  const boundary = checks.rows;
  const edges = new Uint32Array(4 * checks.columns).fill(boundary);
  for (let column = 0; column < checks.columns; column++) {
    const prior = priors?.[column] ?? DEFAULT_PRIOR;
    const length = Math.round(STEPS_PER_UNIT * Math.abs(Math.log((1 - prior) / prior)));
    // What is certain either way keeps both ends on the boundary, where no cluster grows.
    if (Number.isFinite(length)) {
      const ends = checks.column(column);
      if (ends.length > 2) {
        const cause = `Union-find needs errors that flip at most two checks, and column ${column} flips ${ends.length}.`;
        throw new KetworkError("UNSUPPORTED", `${cause} Decompose the model.`);
      }
      edges.set(ends, 4 * column);
      edges[4 * column + 2] = length;
    }
    edges[4 * column + 3] = observables.column(column).reduce((mask, observable) => mask | (1 << observable), 0);
  }
  return edges;
}
