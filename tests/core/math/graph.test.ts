import fc from "fast-check";
import { Graph } from "ketwork";
import { expect, test } from "vitest";
import { failure } from "../../support/failure.js";

const labels = [0, 2, 3, 10, 11];
const label = fc.constantFrom(...labels);
const edit = fc.record({
  kind: fc.constantFrom("addEdge", "addEdge", "addEdge", "updateEdgeWeight", "removeEdge", "removeNode"),
  u: label,
  v: label,
  weight: fc.integer({ min: -2, max: 2 }),
});

/** The same edits on a plain list of edges. */
function naiveGraph(edits) {
  const nodes = new Set();
  let edges = [];
  for (const { kind, u, v, weight } of edits) {
    const [low, high] = [Math.min(u, v), Math.max(u, v)];
    const others = edges.filter(([a, b]) => a !== low || b !== high);
    if (kind === "addEdge") nodes.add(u).add(v);
    if (kind === "removeNode") {
      nodes.delete(u);
      edges = edges.filter(([a, b]) => a !== u && b !== u);
    } else if (kind === "removeEdge") edges = others;
    else if (kind === "addEdge" || others.length < edges.length) edges = [...others, [low, high, weight]];
  }
  return { nodes: labels.filter((n) => nodes.has(n)), edges: edges.sort((a, b) => a[0] - b[0] || a[1] - b[1]) };
}

test("any edits agree with a list of edges", () => {
  const property = fc.property(fc.array(edit.filter(({ u, v }) => u !== v)), (edits) => {
    const graph = new Graph();
    for (const { kind, u, v, weight } of edits) graph[kind](u, v, weight);
    const { nodes, edges } = naiveGraph(edits);
    const weightOf = (u, v) => edges.find(([a, b]) => (a === u && b === v) || (a === v && b === u))?.[2];
    const neighborsOf = (u) => nodes.filter((v) => weightOf(u, v) !== undefined);

    expect([graph.getNodes(), graph.getEdges()]).toEqual([nodes, edges]);
    expect([graph.numNodes, graph.numEdges]).toEqual([nodes.length, edges.length]);
    expect(labels.map((u) => graph.getNeighbors(u))).toEqual(labels.map(neighborsOf));
    expect(labels.map((u) => graph.getDegree(u))).toEqual(labels.map((u) => neighborsOf(u).length));
    const pairs = nodes.flatMap((u) => nodes.filter((v) => u < v).map((v) => [u, v]));
    expect(graph.getDisconnectedVertices()).toEqual(pairs.filter(([u, v]) => weightOf(u, v) === undefined));
    const reached = nodes.reduce((front) => [...new Set([...front, ...front.flatMap(neighborsOf)])], nodes.slice(0, 1));
    expect(graph.isConnected()).toBe(reached.length === nodes.length);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a node keeps its weight as edges are added", () => {
  const graph = new Graph([[0, 1]]).addNode(2, 0.5).addEdge(2, 0, -1).addNode(2);
  graph.setNodeWeight(1, 3);
  expect([0, 1, 2, 3].map((node) => graph.getNodeWeight(node))).toEqual([1, 3, 0.5, undefined]);
  expect([graph.getEdgeWeight(0, 2), graph.getEdgeWeight(1, 2)]).toEqual([-1, undefined]);
  graph.clear();
  expect(graph.numNodes).toBe(0);
});

test.each([
  [(graph) => graph.addEdge(0, 0)],
  [(graph) => graph.addEdge(0, 1.5)],
  [(graph) => graph.addEdge(0, 1, Number.NaN)],
  [(graph) => graph.addNode(-1)],
  [(graph) => graph.setNodeWeight(0, 1)],
  [() => new Graph([0, 1])],
  [() => new Graph(5)],
])("bad input is refused, and changes nothing: %s", (attempt) => {
  const graph = new Graph();
  expect(() => attempt(graph)).toThrow(failure("INVALID_ARGUMENT"));
  expect(graph.numNodes).toBe(0);
});
