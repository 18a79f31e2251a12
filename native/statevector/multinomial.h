#pragma once

#include <span>
#include <vector>

#include "common/random.h"
#include "statevector/state.h"

namespace ketwork::statevector {

void requireSampleable(double totalWeight);

/// Deals all `shots` out in proportion to `weights`, whatever those sum to. Returns the indices that got any, in rising
/// order; one of weight zero never does.
std::vector<IndexCount> drawMultinomial(std::span<const double> weights, uint64_t shots, Random& random);

}  // namespace ketwork::statevector
