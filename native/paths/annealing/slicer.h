#pragma once

#include "common/random.h"
#include "paths/annealing/bit_tree.h"

namespace ketwork::paths {

/// Slices more modes until the tree meets the limits, or has none left, and then gives up those it can do without.
void fitSlices(BitTree& tree, const SliceLimits& limits, Random& random);

}  // namespace ketwork::paths
