// The benchmark circuits, as OpenQASM 2.
import { range, seededUniform } from "./random.js";

export type Edge = readonly [number, number];

export function qasmProgram(numQubits: number, lines: readonly string[]): string {
  return ["OPENQASM 2.0;", 'include "qelib1.inc";', `qreg q[${numQubits}];`, ...lines, ""].join("\n");
}

function randomLayer(numQubits: number, uniform: () => number): string[] {
  const angle = (): string => ((2 * uniform() - 1) * Math.PI).toFixed(6);
  return range(numQubits).map((qubit) => `u(${angle()},${angle()},${angle()}) q[${qubit}];`);
}

function czLayer(edges: readonly Edge[]): string[] {
  return edges.map(([first, second]) => `cz q[${first}],q[${second}];`);
}

/** The edges of a grid fall into four sets with no qubit twice: across or down, from the black squares or the white. */
function gridEdges(rows: number, columns: number, set: number): Edge[] {
  return range(rows * columns).flatMap((qubit): Edge[] => {
    const [row, column] = [Math.floor(qubit / columns), qubit % columns];
    if ((row + column + set) % 2 === 1) return [];
    if (set % 4 < 2) return column + 1 < columns ? [[qubit, qubit + 1]] : [];
    return row + 1 < rows ? [[qubit, qubit + columns]] : [];
  });
}

/** Layers of random one-qubit gates, between layers of cz on a grid. */
export function randomCircuit(rows: number, columns: number, depth: number): string {
  const numQubits = rows * columns;
  const uniform = seededUniform(numQubits);
  const layer = (set: number) => [...randomLayer(numQubits, uniform), ...czLayer(gridEdges(rows, columns, set))];
  return qasmProgram(numQubits, [...range(depth).flatMap(layer), ...randomLayer(numQubits, uniform)]);
}

/** The transform of an entangled state; that of a basis state would be too easy. */
export function fourierCircuit(numQubits: number): string {
  const uniform = seededUniform(numQubits);
  const lines = [0, 1].flatMap((set) => [...randomLayer(numQubits, uniform), ...czLayer(gridEdges(1, numQubits, set))]);
  for (const target of range(numQubits).reverse()) {
    lines.push(`h q[${target}];`);
    for (const other of range(target).reverse()) {
      lines.push(`cp(pi/${2 ** (target - other)}) q[${other}],q[${target}];`);
    }
  }
  for (const qubit of range(numQubits >> 1)) lines.push(`swap q[${qubit}],q[${numQubits - 1 - qubit}];`);
  return qasmProgram(numQubits, lines);
}

/** A random graph with three edges at each of an even number of nodes. */
export function regularGraph(numNodes: number): Edge[] {
  const uniform = seededUniform(numNodes);
  for (;;) {
    const ends = range(3 * numNodes).map((end) => ({ node: end % numNodes, order: uniform() }));
    const nodes = ends.sort((a, b) => a.order - b.order).map(({ node }) => node);
    const edges = range(nodes.length / 2).map((n): Edge => [nodes[2 * n], nodes[2 * n + 1]]);
    const distinct = new Set(edges.filter(([a, b]) => a !== b).map((edge) => String(edge.toSorted())));
    if (distinct.size === edges.length) return edges;
  }
}

export function qaoaCircuit(numQubits: number, rounds: number): string {
  const uniform = seededUniform(rounds);
  const edges = regularGraph(numQubits);
  const round = (): string[] => {
    const [cost, mixer] = [uniform().toFixed(6), uniform().toFixed(6)];
    return [...edges.map(([first, second]) => `rzz(${cost}) q[${first}],q[${second}];`), `rx(${mixer}) q;`];
  };
  return qasmProgram(numQubits, ["h q;", ...range(rounds).flatMap(round)]);
}

export function ghzCircuit(numQubits: number): string {
  return qasmProgram(numQubits, ["h q[0];", ...range(numQubits - 1).map((n) => `cx q[${n}],q[${n + 1}];`)]);
}
