#include "paths/starts/partition.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "paths/starts/bisection.h"

namespace ketwork::paths {
namespace {

/// A mode on more tensors than this is cut whatever we do.
constexpr size_t kMaxPins = 64;

struct Partitioner {
  Node operandCount;
  double maxShare;
  Random& random;
  const Budget& budget;
  Joins joins;

  /// Vertex v of the graph is `operands[v]`. Returns the root of their tree.
  std::optional<Node> divide(const Hypergraph& graph, const std::vector<Node>& operands) {
    if (operands.size() == 1) return operands[0];
    if (budget.isOutOfTime()) return std::nullopt;
    const std::vector<uint8_t> sides = bisect(graph, maxShare, random, budget);
    Join halves{};
    for (const int side : {0, 1}) {
      std::vector<Vertex> images(graph.size(), Hypergraph::kDropped);
      std::vector<Node> members;
      for (Vertex vertex = 0; vertex < graph.size(); vertex++) {
        if (sides[vertex] != side) continue;
        images[vertex] = members.size();
        members.push_back(operands[vertex]);
      }
      const std::optional<Node> half = divide(graph.image(images, members.size()), members);
      if (!half) return std::nullopt;
      halves[side] = *half;
    }
    joins.push_back(halves);
    return operandCount + joins.size() - 1;
  }
};

}  // namespace

std::optional<Joins> partitionJoins(const Network& network, Random& random, const Budget& budget) {
  const Node operandCount = network.inputs.size();
  Hypergraph graph(operandCount);
  std::ranges::fill(graph.masses, 1);
  std::vector<std::vector<Node>> holders = network.holders();
  for (Mode mode = 0; mode < holders.size(); mode++) {
    if (holders[mode].size() <= kMaxPins) graph.addEdge(network.logExtents[mode], std::move(holders[mode]));
  }
  std::vector<Node> operands(operandCount);
  std::iota(operands.begin(), operands.end(), 0);
  // Uneven cuts often make the better tree.
  Partitioner partitioner{operandCount, 0.55 + 0.35 * random.uniform(), random, budget, {}};
  if (!partitioner.divide(graph, operands)) return std::nullopt;
  return std::move(partitioner.joins);
}

}  // namespace ketwork::paths
