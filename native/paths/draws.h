#pragma once

#include <cmath>
#include <cstddef>

#include "common/random.h"

namespace ketwork::paths {

/// From 0 to `count - 1`.
inline size_t drawIndex(Random& random, size_t count) {
  return random.bits() % count;
}

/// Between two positive numbers, evenly on a logarithmic scale.
inline double drawScale(Random& random, double low, double high) {
  return low * std::pow(high / low, random.uniform());
}

}  // namespace ketwork::paths
