import { range, seededUniform } from "./random.js";

/** Labels are indices into `extents`. */
export interface Network {
  readonly inputs: number[][];
  readonly output: number[];
  readonly extents: number[];
}

function closedGraph(vertices: number, edges: readonly (readonly number[])[]): Network {
  const inputs = range(vertices).map((): number[] => []);
  for (const [mode, ends] of edges.entries()) for (const end of ends) inputs[end].push(mode);
  return { inputs, output: [], extents: edges.map(() => 2) };
}

/** Pairs the ends of edges at random, until no edge is a loop. */
export function randomRegular(vertices: number, degree: number, seed: number): Network {
  const uniform = seededUniform(seed);
  for (;;) {
    const keyed = range(vertices * degree).map((end) => [uniform(), end % vertices]);
    const ends = keyed.sort(([first], [second]) => first - second).map(([, vertex]) => vertex);
    const edges = range(ends.length / 2).map((edge) => ends.slice(2 * edge, 2 * edge + 2));
    if (edges.every(([first, second]) => first !== second)) return closedGraph(vertices, edges);
  }
}

/** One of four sets of neighbours that share no site: across or down, from the even sites or the odd. */
function gridPairs(rows: number, columns: number, pattern: number): number[][] {
  return range(rows * columns).flatMap((site) => {
    const [row, column] = [Math.floor(site / columns), site % columns];
    if ((row + column) % 2 !== pattern % 2) return [];
    if (pattern < 2) return column + 1 < columns ? [[site, site + 1]] : [];
    return row + 1 < rows ? [[site, site + columns]] : [];
  });
}

export function squareLattice(side: number): Network {
  return closedGraph(
    side * side,
    range(4).flatMap((pattern) => gridPairs(side, side, pattern)),
  );
}

/** One amplitude of a circuit of two-qubit gates on a grid, with the patterns in the order ABCDCDAB. */
export function gridCircuit(rows: number, columns: number, depth: number): Network {
  const wires = range(rows * columns);
  const inputs = wires.map((mode) => [mode]);
  let modes = wires.length;
  for (const layer of range(depth)) {
    for (const pair of gridPairs(rows, columns, [0, 1, 2, 3, 2, 3, 0, 1][layer % 8])) {
      const before = pair.map((qubit) => wires[qubit]);
      for (const qubit of pair) wires[qubit] = modes++;
      inputs.push([...before, ...pair.map((qubit) => wires[qubit])]);
    }
  }
  return { inputs: [...inputs, ...wires.map((mode) => [mode])], output: [], extents: range(modes).map(() => 2) };
}

/** A partition function of three-body terms: each variable is one mode, on all the terms that have it. */
export function randomHypergraph(variables: number, terms: number, seed: number): Network {
  const uniform = seededUniform(seed);
  const inputs = range(terms).map(() => [...new Set(range(3).map(() => Math.floor(uniform() * variables)))]);
  return { inputs, output: [], extents: range(variables).map(() => 2) };
}
