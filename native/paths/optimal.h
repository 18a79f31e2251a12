#pragma once

#include <cstddef>
#include <optional>

#include "paths/budget.h"
#include "paths/network.h"

namespace ketwork::paths {

/// The work grows as 3^n and the memory as 2^n.
constexpr size_t kMaxOptimalOperands = 20;

/// The cheapest of all trees, outer products included, that cost at most `logCeiling` and whose tensors between the
/// operands and the output are within `maxLogSize`. Nothing if there is none, or if time runs out.
std::optional<Joins> optimalJoins(const Network& network, double logCeiling, double maxLogSize, const Budget& budget);

}  // namespace ketwork::paths
