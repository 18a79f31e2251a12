#include "paths/tree.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

namespace ketwork::paths {

Modes unionOf(const Modes& first, const Modes& second) {
  Modes both;
  both.reserve(first.size() + second.size());
  std::ranges::set_union(first, second, std::back_inserter(both));
  return both;
}

std::vector<Node> postOrder(const Joins& joins) {
  const Node operands = joins.size() + 1;
  std::vector<Node> order;
  std::vector<Node> pending{2 * operands - 2};
  while (!pending.empty()) {
    const Node node = pending.back();
    pending.pop_back();
    if (node < operands) continue;
    order.push_back(node);
    for (const Node child : joins[node - operands]) pending.push_back(child);
  }
  std::ranges::reverse(order);
  return order;
}

std::optional<Tree> Tree::build(const Network& network, Joins joins) {
  Tree tree{&network, std::move(joins), network.inputs};
  tree.modes.resize(2 * network.inputs.size() - 1);
  std::vector<uint32_t> holders = network.holderCounts();
  for (const Node node : postOrder(tree.joins)) {
    const auto [left, right] = tree.children(node);
    for (const Node child : {left, right}) {
      for (const Mode mode : tree.modes[child]) holders[mode]--;
    }
    Modes kept = unionOf(tree.modes[left], tree.modes[right]);
    if (network.logSize(kept) > kMaxLogSize) return std::nullopt;
    std::erase_if(kept, [&](Mode mode) { return holders[mode] == 0; });
    for (const Mode mode : kept) holders[mode]++;
    tree.modes[node] = std::move(kept);
  }
  return tree;
}

double Tree::logStepCost(Node node) const {
  const auto [left, right] = children(node);
  return network->logSize(unionOf(modes[left], modes[right]));
}

double Tree::logCost() const {
  double total = 0;
  for (Node node = operandCount(); node < modes.size(); node++) total += std::exp2(logStepCost(node));
  return std::log2(std::max(total, 1.0));
}

Joins Tree::schedule() const {
  // In elements: what a node leaves waiting, and the most that is held while it is made.
  std::vector<double> waiting(modes.size());
  std::vector<double> peak(modes.size());
  Joins turned = joins;
  for (const Node node : postOrder(joins)) {
    auto& [first, second] = turned[node - operandCount()];
    if (peak[second] - waiting[second] > peak[first] - waiting[first]) std::swap(first, second);
    waiting[node] = std::exp2(logSize(node));
    const double step = waiting[node] + std::exp2(logSize(first)) + std::exp2(logSize(second));
    peak[node] = std::max({peak[first], waiting[first] + peak[second], step});
  }
  std::vector<Node> numbers(modes.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  Joins ordered;
  for (const Node node : postOrder(turned)) {
    const auto [low, high] = std::minmax(numbers[children(node)[0]], numbers[children(node)[1]]);
    ordered.push_back({low, high});
    numbers[node] = operandCount() + ordered.size() - 1;
  }
  return ordered;
}

Solution evaluate(const Network& network, Joins joins, std::vector<Mode> sliced) {
  const std::optional<Network> slice = sliced.empty() ? std::nullopt : std::optional(network.slice(sliced));
  const std::optional<Tree> tree = Tree::build(slice ? *slice : network, joins);
  const double logCost = tree ? tree->logCost() + network.logSize(sliced) : kInfinity;
  return {std::move(joins), std::move(sliced), logCost};
}

}  // namespace ketwork::paths
