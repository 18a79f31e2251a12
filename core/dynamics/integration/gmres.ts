import type { OdeState } from "../engine.js";
import type { Arnoldi } from "./arnoldi.js";

/** The equation (shift + scale L(time)) x = `rightSide`. */
export interface LinearProblem {
  readonly time: number;
  readonly shift: number;
  readonly scale: number;
  readonly rightSide: OdeState;
  /** It stops once the residual is this share of the right side. */
  readonly reduction: number;
  readonly maxSize: number;
}

export interface KrylovSolution {
  /** x, in the Arnoldi basis. */
  readonly weights: number[];
  /** The residual's share of the right side. */
  readonly reduction: number;
}

function solveTriangle(columns: readonly Float64Array[], rightSide: readonly number[]): number[] {
  const solution = rightSide.slice(0, columns.length);
  for (let n = columns.length - 1; n >= 0; n--) {
    solution[n] /= columns[n][n];
    for (let row = 0; row < n; row++) solution[row] -= columns[n][row] * solution[n];
  }
  return solution;
}

/** One cycle of GMRES: the x with the least residual in a Krylov space. */
export async function gmres(arnoldi: Arnoldi, problem: LinearProblem): Promise<KrylovSolution> {
  const norm = await arnoldi.begin(problem.rightSide);
  if (norm === 0) return { weights: [], reduction: 0 };
  const triangle: Float64Array[] = [];
  const rotations: [cosine: number, sine: number][] = [];
  const rotated = [norm];
  const reduction = () => Math.abs(rotated[triangle.length]) / norm;
  while (triangle.length < problem.maxSize && reduction() > problem.reduction && !arnoldi.isClosed) {
    const last = triangle.length;
    const column = (await arnoldi.extend(problem.time)).map((entry) => problem.scale * entry);
    column[last] += problem.shift;
    for (const [n, [cosine, sine]] of rotations.entries()) {
      [column[n], column[n + 1]] = [
        cosine * column[n] + sine * column[n + 1],
        cosine * column[n + 1] - sine * column[n],
      ];
    }
    const length = Math.hypot(column[last], column[last + 1]);
    if (length === 0) break;
    const [cosine, sine] = [column[last] / length, column[last + 1] / length];
    rotations.push([cosine, sine]);
    column[last] = length;
    rotated.push(-sine * rotated[last]);
    rotated[last] *= cosine;
    triangle.push(column);
  }
  return { weights: solveTriangle(triangle, rotated), reduction: reduction() };
}
