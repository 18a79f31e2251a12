#pragma once

// The two ways to cut a matrix at a bond: exactly, and keeping only what weighs most.

#include <cstdint>
#include <vector>

#include "mps/site.h"

namespace ketwork::mps {

struct Truncation {
  size_t maxBond = SIZE_MAX;
  /// The share of the weight that one cut may discard.
  double cutoff = 0;
};

/// The matrix is `factor` times `basis`, whose rows are orthonormal.
struct ExactSplit {
  Matrix factor;
  Matrix basis;
};

ExactSplit splitExactly(View matrix, const Settings& settings);

/// The leading right singular vectors of a matrix: at least one.
struct TruncatedSplit {
  /// A conjugated vector in each row, so the matrix is near (matrix basis*) basis.
  Matrix basis;
  std::vector<double> values;
  /// The share of the weight that was left out.
  double discarded = 0;
};

/// `leastBefore` is the least Schmidt value that this bond last had. It only steers the choice of method.
TruncatedSplit splitTruncating(View matrix, const Truncation& truncation, const Settings& settings,
                               double leastBefore = 0);

/// A row-major tensor with these extents as a chain, exact but for rounding.
std::vector<Site> factorize(std::vector<Complex> elements, std::span<const size_t> levels, const Settings& settings);

}  // namespace ketwork::mps
