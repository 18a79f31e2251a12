// The largest cut of a weighted graph.
import { Graph } from "ketwork";
import { getMaxcutHamiltonian, qaoa } from "ketwork/solvers";

const graph = new Graph([
  [0, 1, 1],
  [1, 2, 2],
  [2, 3, 1],
  [3, 4, 2],
  [4, 0, 3],
  [0, 2, 0.5],
]);
const { optimalValue, optimalConfig, bestConfig } = await qaoa(getMaxcutHamiltonian(graph), 3, { seed: 1 });

const cut = graph.getEdges().reduce((sum, [u, v, weight]) => sum + (bestConfig[u] === bestConfig[v] ? 0 : weight), 0);
console.log(`mean cut: ${(-optimalValue).toFixed(2)}`);
console.log(
  `best cut: ${cut}, from ${bestConfig} in ${optimalConfig.count(bestConfig)} of ${optimalConfig.shots} shots`,
);
