#include "decoders/matching/graph.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <tuple>

#include "common/error.h"

namespace ketwork::decoders {

MatchingGraph::MatchingGraph(const Problem& problem, const JointErrors& joint) {
  double heaviest = 0;
  for (uint32_t column = 0; column < problem.checks().columns(); ++column) {
    requireArgument(problem.checks()[column].size() <= 2, "Matching needs at most two checks in each column.");
    if (!problem.checks()[column].empty()) heaviest = std::max(heaviest, problem.weights()[column]);
  }
  if (heaviest > 0) scale_ = kHeaviest / heaviest;
  addArcs(problem);
  addDiscounts(problem, joint);
}

Weight MatchingGraph::scaled(double weight) const {
  return 2 * static_cast<Weight>(std::lround(weight * scale_ / 2));
}

void MatchingGraph::addArcs(const Problem& problem) {
  const SparseColumns& checks = problem.checks();
  const SparseColumns columnsOfNode = checks.transposed();
  std::vector<std::tuple<NodeId, double, uint32_t>> edges;
  for (NodeId node = 0; node < checks.rows; ++node) {
    edges.clear();
    for (const uint32_t column : columnsOfNode[node]) {
      const std::span<const uint32_t> ends = checks[column];
      edges.emplace_back(ends.size() == 1 ? checks.rows : ends[0] ^ ends[1] ^ node, problem.weights()[column], column);
    }
    std::sort(edges.begin(), edges.end());
    firstArc.push_back(arcs.size());
    for (const auto& [to, weight, column] : edges) {
      if (arcs.size() > firstArc.back() && arcs.back().to == to) continue;
      arcs.push_back({to, scaled(weight)});
      columnOfArc.push_back(column);
    }
    degreeBits = std::max<int>(degreeBits, std::bit_width(arcs.size() - firstArc.back()));
  }
  firstArc.insert(firstArc.end(), 2, arcs.size());

  // The search for a node's next event packs a time and an arc into one word. No time exceeds all edges end to end.
  if (std::bit_width(uint64_t{checks.rows} * kHeaviest) + degreeBits > 61) {
    throw Error("LIMIT_EXCEEDED", "A detector of this graph has too many edges for matching; use \"qldpc\".");
  }
}

/// Given column `a`, column `b` has the probability P(a and b) / P(a), where that is more than its own
/// (arXiv:1310.0863).
void MatchingGraph::addDiscounts(const Problem& problem, const JointErrors& joint) {
  const uint32_t columns = problem.checks().columns();
  firstDiscount_.assign(columns + 1, 0);
  if (joint.probabilities.empty()) return;
  if (!problem.presumedColumns().empty()) {
    throw Error("UNSUPPORTED", "Correlated matching takes no error likelier than 0.5. Set correlated to false.");
  }

  const SparseColumns errorsOfColumn = joint.columns.transposed();
  for (uint32_t blamed = 0; blamed < columns; ++blamed) {
    std::map<uint32_t, double> together;
    for (const uint32_t error : errorsOfColumn[blamed]) {
      for (const uint32_t other : joint.columns[error]) {
        if (other != blamed) together[other] += joint.probabilities[error] * (1 - 2 * together[other]);
      }
    }
    const double prior = 1 / (1 + std::exp(problem.weights()[blamed]));
    for (const auto& [other, both] : together) {
      // A column with no checks is no edge, and its weight may be beyond the scale.
      if (problem.checks()[other].empty()) continue;
      const double implied = std::min(both / prior, 0.5);
      const double weight = std::log((1 - implied) / implied);
      if (weight < problem.weights()[other]) addDiscount(problem.checks()[other], other, scaled(weight));
    }
    firstDiscount_[blamed + 1] = discounts_.size();
  }
}

void MatchingGraph::addDiscount(std::span<const uint32_t> ends, uint32_t column, Weight weight) {
  for (const NodeId from : ends) {
    const NodeId to = ends.size() == 1 ? boundary() : ends[0] ^ ends[1] ^ from;
    const auto found = std::partition_point(arcs.begin() + firstArc[from], arcs.begin() + firstArc[from + 1],
                                            [&](Arc arc) { return arc.to < to; });
    const uint32_t arc = found - arcs.begin();
    if (weight >= found->weight) continue;
    discounts_.push_back({arc, weight, column});
    hasRivals_ |= columnOfArc[arc] != column;
  }
}

}  // namespace ketwork::decoders
