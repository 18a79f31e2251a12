#pragma once

#include "common/random.h"
#include "paths/annealing/bit_tree.h"
#include "paths/budget.h"

namespace ketwork::paths {

/// Where cooling starts. It ends cold, at exponent 1, where the energy is the cost itself. A lower exponent flattens
/// the barriers that the dearest steps put up.
struct Cooling {
  double exponent;
  double temperature;
  size_t sweeps;
};

/// Cools the tree with no regard to slices, and returns the best that it saw.
Solution anneal(BitTree& tree, const Cooling& cooling, Random& random, const Budget& budget);

/// Cools the tree while it chooses slices, so that each adapts to the other.
Solution annealSliced(BitTree& tree, const Cooling& cooling, const SliceLimits& limits, Random& random,
                      const Budget& budget);

}  // namespace ketwork::paths
