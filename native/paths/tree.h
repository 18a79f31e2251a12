#pragma once

#include <optional>
#include <vector>

#include "paths/network.h"

namespace ketwork::paths {

/// A tree with the modes of each of its tensors. The network must outlive it.
struct Tree {
  const Network* network;
  Joins joins;
  /// By node. An operand has all its own modes, and any other tensor those that are needed outside it.
  std::vector<Modes> modes;

  /// Nothing if a step is over `kMaxLogSize`.
  static std::optional<Tree> build(const Network& network, Joins joins);

  Node operandCount() const { return network->inputs.size(); }
  Node root() const { return modes.size() - 1; }
  bool isOperand(Node node) const { return node < operandCount(); }
  const Join& children(Node node) const { return joins[node - operandCount()]; }

  double logSize(Node node) const { return network->logSize(modes[node]); }
  /// Of the step that makes the node.
  double logStepCost(Node node) const;
  double logCost() const;

  /// The joins in an order that can be carried out, and that keeps few results waiting.
  Joins schedule() const;
};

Modes unionOf(const Modes& first, const Modes& second);

/// The nodes that joins make, each after its children, and the first child's before the second's.
std::vector<Node> postOrder(const Joins& joins);

/// A solution with its cost worked out; that is infinite if it is beyond counting.
Solution evaluate(const Network& network, Joins joins, std::vector<Mode> sliced = {});

}  // namespace ketwork::paths
