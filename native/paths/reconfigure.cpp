#include "paths/reconfigure.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "paths/optimal.h"
#include "paths/reduction.h"

namespace ketwork::paths {
namespace {

constexpr size_t kSubtrees = 10;
constexpr size_t kStepsPerPass = 128;
constexpr int kMaxPasses = 4;
/// Steps that are this many bits below the whole cost cannot change it.
constexpr double kNegligible = 14;
constexpr double kLeastGain = 1e-6;

/// The crown as a network of its own, whose mode k is `names[k]`.
Network networkOf(const Tree& tree, const Crown& crown, const Modes& names) {
  const auto rename = [&](Modes modes) {
    for (Mode& mode : modes) mode = std::ranges::lower_bound(names, mode) - names.begin();
    return modes;
  };
  Network local{{}, rename(tree.modes[crown.steps[0]]), {}};
  for (const Node node : crown.subtrees) local.inputs.push_back(rename(tree.modes[node]));
  for (const Mode mode : names) local.logExtents.push_back(tree.network->logExtents[mode]);
  return local;
}

bool improve(Tree& tree, Node top, double maxLogSize, const Budget& budget) {
  const Crown crown(tree, top, kSubtrees, SIZE_MAX);
  Modes names;
  for (const Node node : crown.subtrees) names = unionOf(names, tree.modes[node]);
  double cost = 0;
  for (const Node node : crown.steps) cost += std::exp2(tree.logStepCost(node));
  const Network local = networkOf(tree, crown, names);
  const std::optional<Joins> joins = optimalJoins(local, std::log2(cost) - kLeastGain, maxLogSize, budget);
  const std::optional<Tree> better = joins ? Tree::build(local, *joins) : std::nullopt;
  if (!better) return false;

  // The new steps take the numbers of the old ones, the top last.
  std::vector<Node> nodes = crown.subtrees;
  nodes.insert(nodes.end(), crown.steps.rbegin(), crown.steps.rend());
  for (Node step = better->operandCount(); step < nodes.size(); step++) {
    const auto [left, right] = better->children(step);
    tree.joins[nodes[step] - tree.operandCount()] = {nodes[left], nodes[right]};
    tree.modes[nodes[step]] = better->modes[step];
    for (Mode& mode : tree.modes[nodes[step]]) mode = names[mode];
  }
  return true;
}

}  // namespace

void reconfigure(Tree& tree, double minLogCost, double maxLogSize, const Budget& budget) {
  bool hasImproved = true;
  for (int pass = 0; pass < kMaxPasses && hasImproved; pass++) {
    const double floor = std::max(minLogCost, tree.logCost() - kNegligible);
    std::vector<std::pair<double, Node>> dearest;
    for (Node node = tree.operandCount(); node <= tree.root(); node++) {
      const double logCost = tree.logStepCost(node);
      if (logCost >= floor) dearest.emplace_back(logCost, node);
    }
    std::ranges::sort(dearest, std::greater{});
    dearest.resize(std::min(dearest.size(), kStepsPerPass));
    hasImproved = false;
    for (const auto& step : dearest) hasImproved |= improve(tree, step.second, maxLogSize, budget);
  }
}

}  // namespace ketwork::paths
