#pragma once

#include <optional>

#include "common/random.h"
#include "paths/budget.h"
#include "paths/network.h"

namespace ketwork::paths {

/// Builds a tree from the top, by cutting the network in two again and again. Nothing if time runs out.
std::optional<Joins> partitionJoins(const Network& network, Random& random, const Budget& budget);

}  // namespace ketwork::paths
