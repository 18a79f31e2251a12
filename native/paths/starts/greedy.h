#pragma once

#include <optional>

#include "common/random.h"
#include "paths/budget.h"
#include "paths/reduction.h"

namespace ketwork::paths {

/// Always joins the pair whose result is smallest beside what it replaces. It is not bound by the time limit, so that
/// a search always has an answer. Nothing if a step is over `kMaxLogSize`.
std::optional<Joins> greedyJoins(const Network& network, const Budget& budget);

/// The same with a random weighting and noise. Nothing also if time runs out.
std::optional<Joins> randomGreedyJoins(const Network& network, Random& random, const Budget& budget);

/// Absorbs each tensor that does not enlarge its neighbour, where that step costs at most `maxLogCost`. Doing such a
/// step first makes no tensor of any tree larger, so the best tree loses no more than the cost of the step.
Reduction simplify(const Network& network, double maxLogCost, const Budget& budget);

}  // namespace ketwork::paths
