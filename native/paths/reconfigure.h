#pragma once

#include "paths/budget.h"
#include "paths/tree.h"

namespace ketwork::paths {

/// Subtree reconfiguration: replaces the few steps below each dear step by the best way to join the same tensors.
/// Steps under `minLogCost` are not worth the time. No tensor grows past `maxLogSize`.
void reconfigure(Tree& tree, double minLogCost, double maxLogSize, const Budget& budget);

}  // namespace ketwork::paths
