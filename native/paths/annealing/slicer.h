#pragma once

#include "common/random.h"
#include "paths/annealing/bit_tree.h"

namespace ketwork::paths {

/// So far past the count of slices that can be run that the exact count is of no use.
constexpr double kHopelessLogSlices = 90;

/// Slices more modes until the tree meets the limits, and then gives up those it can do without. It stops short if
/// no mode is left, or at `kHopelessLogSlices`.
void fitSlices(BitTree& tree, const SliceLimits& limits, Random& random);

}  // namespace ketwork::paths
