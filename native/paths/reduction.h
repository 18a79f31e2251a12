#pragma once

#include <vector>

#include "paths/network.h"
#include "paths/tree.h"

namespace ketwork::paths {

/// A network with some of its joins already chosen. What is left to decide is a smaller network, with the same modes.
struct Reduction {
  Network rest;
  /// Over the nodes of the whole network, which they number without gaps.
  Joins done;
  /// The node of the whole network that each operand of `rest` stands for.
  std::vector<Node> roots;

  /// A tree of the whole network, from one of `rest`.
  Joins expand(const Joins& joins) const;
};

/// The dearest connected steps below a node, and the subtrees that they join.
struct Crown {
  /// The first is the node itself.
  std::vector<Node> steps;
  std::vector<Node> subtrees;

  /// It stops growing at either limit; `maxModes` counts those of all its subtrees' tensors.
  Crown(const Tree& tree, Node top, size_t maxSubtrees, size_t maxModes);
};

/// Keeps all of the tree but the crown of its root, and gives in `crownJoins` how the tree joined what is left.
Reduction reduceToCrown(const Tree& tree, const Crown& crown, Joins& crownJoins);

}  // namespace ketwork::paths
