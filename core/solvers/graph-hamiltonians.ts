import { KetworkError, showValue } from "../extension/index.js";
import { Graph } from "../math/graph.js";
import type { Operator } from "../operators/operator.js";
import { spin } from "../operators/spin.js";

/** Node `n` is qubit `n`, and a node with no edge has its qubit too. */
function sumOver(graph: Graph, terms: () => Operator[]): Operator {
  if (!(graph instanceof Graph) || graph.numNodes === 0) {
    const got = graph instanceof Graph ? "an empty one" : showValue(graph);
    throw new KetworkError("INVALID_ARGUMENT", `Expected a Graph with at least one node, but got ${got}.`);
  }
  const zero = spin.i(graph.getNodes()[graph.numNodes - 1]).mul(0);
  return terms().reduce((sum, term) => sum.add(term), zero);
}

/** The sum over edges of w/2 (Z Z - 1): minus the weight of the cut between the 0s and the 1s. */
export function getMaxcutHamiltonian(graph: Graph): Operator {
  return sumOver(graph, () =>
    graph.getEdges().map(([u, v, weight]) =>
      spin
        .z(u)
        .mul(spin.z(v))
        .sub(1)
        .mul(weight / 2),
    ),
  );
}

/** Minus the weight of the nodes that are 1, plus `penalty` for each two of them that no edge joins. */
export function getCliqueHamiltonian(graph: Graph, penalty = 4): Operator {
  if (!Number.isFinite(penalty)) {
    throw new KetworkError("INVALID_ARGUMENT", `The penalty must be a finite number, but got ${showValue(penalty)}.`);
  }
  const isChosen = (node: number): Operator => spin.z(node).mul(-0.5).add(0.5);
  return sumOver(graph, () => [
    ...graph.getNodes().map((node) => isChosen(node).mul(-(graph.getNodeWeight(node) ?? 1))),
    ...graph.getDisconnectedVertices().map(([u, v]) => isChosen(u).mul(isChosen(v)).mul(penalty)),
  ]);
}
