#include "paths/reduction.h"

#include <numeric>
#include <queue>
#include <utility>

namespace ketwork::paths {

Joins Reduction::expand(const Joins& joins) const {
  const Node operands = roots.size() + done.size();
  const Node firstNew = operands + done.size();
  const auto whole = [&](Node node) -> Node {
    return node < roots.size() ? roots[node] : firstNew + node - roots.size();
  };
  Joins all = done;
  for (const auto [left, right] : joins) all.push_back({whole(left), whole(right)});
  return all;
}

Crown::Crown(const Tree& tree, Node top, size_t maxSubtrees, size_t maxModes) {
  std::priority_queue<std::pair<double, Node>> open;
  open.emplace(0, top);
  size_t modes = tree.modes[top].size();
  while (!open.empty() && steps.size() + 1 < maxSubtrees && (steps.empty() || modes < maxModes)) {
    const Node node = open.top().second;
    open.pop();
    steps.push_back(node);
    modes -= tree.modes[node].size();
    for (const Node child : tree.children(node)) {
      modes += tree.modes[child].size();
      if (tree.isOperand(child)) {
        subtrees.push_back(child);
      } else {
        open.emplace(tree.logStepCost(child), child);
      }
    }
  }
  for (; !open.empty(); open.pop()) subtrees.push_back(open.top().second);
}

Reduction reduceToCrown(const Tree& tree, const Crown& crown, Joins& crownJoins) {
  Reduction reduction{{{}, tree.network->output, tree.network->logExtents}, {}, {}};
  std::vector<bool> inCrown(tree.modes.size());
  for (const Node node : crown.steps) inCrown[node] = true;
  std::vector<Node> wholeNumbers(tree.modes.size());
  std::iota(wholeNumbers.begin(), wholeNumbers.end(), 0);
  std::vector<Node> restNumbers(tree.modes.size());
  for (const Node node : crown.subtrees) {
    restNumbers[node] = reduction.rest.inputs.size();
    reduction.rest.inputs.push_back(tree.modes[node]);
  }
  crownJoins.clear();
  for (const Node node : postOrder(tree.joins)) {
    const auto [left, right] = tree.children(node);
    Joins& joins = inCrown[node] ? crownJoins : reduction.done;
    std::vector<Node>& numbers = inCrown[node] ? restNumbers : wholeNumbers;
    numbers[node] = (inCrown[node] ? crown.subtrees.size() : tree.operandCount()) + joins.size();
    joins.push_back({numbers[left], numbers[right]});
  }
  for (const Node node : crown.subtrees) reduction.roots.push_back(wholeNumbers[node]);
  return reduction;
}

}  // namespace ketwork::paths
