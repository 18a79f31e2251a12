#pragma once

#include <cstdint>

#include "chemistry/integrals/basis.h"

namespace ketwork::chemistry {

// A Hermite Gaussian is a derivative of a plain one, of some order in x, y and z. They are numbered by total order.

constexpr int kMaxPairOrder = 2 * kMaxAngularMomentum;
constexpr int kMaxQuartetOrder = 2 * kMaxPairOrder;

/// How many there are up to and including `order`.
constexpr size_t hermiteCount(int order) {
  return static_cast<size_t>(order + 1) * (order + 2) * (order + 3) / 6;
}

constexpr size_t hermiteIndex(Powers orders) {
  const int rest = orders[1] + orders[2];
  return hermiteCount(orders[0] + rest - 1) + rest * (rest + 1) / 2 + orders[2];
}

struct Tables {
  /// A Hermite integral is distance[axis] times that of `parent`, plus `weight` times that of `grandparent`.
  struct Step {
    double weight;
    uint16_t axis;
    uint16_t parent;
    uint16_t grandparent;
    uint16_t order;
  };
  Step steps[hermiteCount(kMaxQuartetOrder)];
  /// The number of the derivative that two others make together.
  uint16_t sums[hermiteCount(kMaxPairOrder)][hermiteCount(kMaxPairOrder)];

  // The Boys function F_n(t) comes from a Taylor series about the nearest grid point, and past the grid from its
  // asymptote. Both are good to about 1e-15.
  static constexpr int kPointsInUnit = 8;
  static constexpr int kGridEnd = 64;
  static constexpr int kTaylorTerms = 8;
  struct GridPoint {
    /// exp(-t).
    double decay;
    double boys[kMaxQuartetOrder + kTaylorTerms];
  };
  GridPoint grid[kGridEnd * kPointsInUnit + 1];

  static const Tables& get();
};

}  // namespace ketwork::chemistry
