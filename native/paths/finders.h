#pragma once

#include <cstdint>

#include "paths/budget.h"
#include "paths/network.h"

namespace ketwork::paths {

struct Problem {
  Network network;
  SliceLimits limits;
  uint64_t seed = 0;
};

/// One greedy tree, or with a budget the best of many randomized ones.
Solution findGreedy(const Problem& problem, const Budget& budget);

/// The tree with the fewest multiplications.
Solution findOptimal(const Problem& problem, const Budget& budget);

/// Simplifies, anneals many starts together with their slices, and reconfigures the best.
Solution findHyper(const Problem& problem, const Budget& budget);

/// Runs a finder, and puts its joins in the order in which to carry them out.
Solution findScheduled(Solution (*finder)(const Problem&, const Budget&), const Problem& problem, const Budget& budget);

}  // namespace ketwork::paths
