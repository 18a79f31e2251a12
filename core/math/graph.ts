import { KetworkError, showValue } from "../extension/index.js";
import { checkWholeNumber } from "./integers.js";

export type Edge = readonly [u: number, v: number, weight?: number];

interface Node {
  weight: number;
  /** From neighbour to weight. Each edge is held at both of its ends. */
  readonly edges: Map<number, number>;
}

function checkWeight(weight: number): void {
  if (Number.isFinite(weight)) return;
  throw new KetworkError("INVALID_ARGUMENT", `A weight must be a finite number, but got ${showValue(weight)}.`);
}

const ascending = (a: number, b: number): number => a - b;

/** An undirected graph with weighted nodes and edges, no loops and no parallel edges. Lists come in ascending order. */
export class Graph {
  readonly #nodes = new Map<number, Node>();

  constructor(edges: Iterable<Edge> = []) {
    const refuse = (value: unknown): never => {
      const message = `A graph takes a list of [u, v] or [u, v, weight], but got ${showValue(value)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    };
    if (!(Symbol.iterator in Object(edges))) refuse(edges);
    for (const edge of edges) {
      if (!Array.isArray(edge) || edge.length > 3) refuse(edge);
      this.addEdge(...edge);
    }
  }

  get numNodes(): number {
    return this.#nodes.size;
  }

  get numEdges(): number {
    let ends = 0;
    for (const { edges } of this.#nodes.values()) ends += edges.size;
    return ends / 2;
  }

  /** A new node weighs 1 unless told. One that exists keeps its edges, and its weight unless told. */
  addNode(node: number, weight?: number): this {
    checkWholeNumber("A node", node);
    if (weight !== undefined) checkWeight(weight);
    const entry = this.#ensure(node);
    entry.weight = weight ?? entry.weight;
    return this;
  }

  /** Adds the ends too, if they are new. An edge that exists gets the new weight. */
  addEdge(u: number, v: number, weight = 1): this {
    checkWholeNumber("A node", u);
    checkWholeNumber("A node", v);
    checkWeight(weight);
    if (u === v) throw new KetworkError("INVALID_ARGUMENT", `An edge needs two different nodes, but both are ${u}.`);
    this.#ensure(u).edges.set(v, weight);
    this.#ensure(v).edges.set(u, weight);
    return this;
  }

  /** Removes its edges too. Returns whether it was there. */
  removeNode(node: number): boolean {
    for (const neighbor of this.getNeighbors(node)) this.removeEdge(node, neighbor);
    return this.#nodes.delete(node);
  }

  /** Returns whether it was there. */
  removeEdge(u: number, v: number): boolean {
    this.#nodes.get(u)?.edges.delete(v);
    return this.#nodes.get(v)?.edges.delete(u) ?? false;
  }

  clear(): void {
    this.#nodes.clear();
  }

  edgeExists(u: number, v: number): boolean {
    return this.getEdgeWeight(u, v) !== undefined;
  }

  getNodeWeight(node: number): number | undefined {
    return this.#nodes.get(node)?.weight;
  }

  setNodeWeight(node: number, weight: number): void {
    checkWeight(weight);
    const entry = this.#nodes.get(node);
    if (!entry) throw new KetworkError("INVALID_ARGUMENT", `The graph has no node ${showValue(node)}. Add it first.`);
    entry.weight = weight;
  }

  getEdgeWeight(u: number, v: number): number | undefined {
    return this.#nodes.get(u)?.edges.get(v);
  }

  /** Returns whether the edge exists; it is not added. */
  updateEdgeWeight(u: number, v: number, weight: number): boolean {
    checkWeight(weight);
    if (!this.edgeExists(u, v)) return false;
    this.addEdge(u, v, weight);
    return true;
  }

  getNodes(): number[] {
    return [...this.#nodes.keys()].sort(ascending);
  }

  /** Each edge once, with `u < v`. */
  getEdges(): [u: number, v: number, weight: number][] {
    return this.getNodes().flatMap((u) =>
      this.getWeightedNeighbors(u)
        .filter(([v]) => u < v)
        .map(([v, weight]): [number, number, number] => [u, v, weight]),
    );
  }

  getNeighbors(node: number): number[] {
    return this.getWeightedNeighbors(node).map(([neighbor]) => neighbor);
  }

  getWeightedNeighbors(node: number): [neighbor: number, weight: number][] {
    return [...(this.#nodes.get(node)?.edges ?? [])].sort(([a], [b]) => ascending(a, b));
  }

  getDegree(node: number): number {
    return this.#nodes.get(node)?.edges.size ?? 0;
  }

  /** Each pair of nodes that no edge joins, once, with `u < v`. */
  getDisconnectedVertices(): [u: number, v: number][] {
    const nodes = this.getNodes();
    return nodes.flatMap((u) =>
      nodes.filter((v) => u < v && !this.edgeExists(u, v)).map((v): [number, number] => [u, v]),
    );
  }

  /** Whether a path joins every two nodes; true of an empty graph. */
  isConnected(): boolean {
    const reached = new Set(this.getNodes().slice(0, 1));
    // A Set's iterator visits what is added on the way, which makes this a breadth-first search.
    for (const node of reached) {
      for (const neighbor of this.#ensure(node).edges.keys()) reached.add(neighbor);
    }
    return reached.size === this.numNodes;
  }

  #ensure(node: number): Node {
    const entry = this.#nodes.get(node) ?? { weight: 1, edges: new Map() };
    this.#nodes.set(node, entry);
    return entry;
  }
}
