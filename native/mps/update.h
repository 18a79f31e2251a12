#pragma once

// Applies an operator to a run of sites, and truncates the bonds between them. No step divides by a Schmidt value, and
// none needs left singular vectors.

#include <span>
#include <vector>

#include "mps/split.h"

namespace ketwork::mps {

/// A run of sites. The state to its right is orthonormal, and that to its left is orthogonal with lengths `leftValues`.
struct Window {
  std::span<const Site> sites;
  std::span<const double> leftValues;
  /// What each inner bond's Schmidt values last were; only a hint.
  std::span<const std::vector<double>> innerValues;
};

/// What takes a window's place. It has norm 1, and all its sites but the first are right isometries up to `discarded`.
/// So is the first, if it was one and the operator is unitary.
struct Update {
  std::vector<Site> sites;
  std::vector<std::vector<double>> innerValues;
  /// The norm that the operator gave the state, before truncation.
  double norm = 1;
  double discarded = 0;
};

/// The share that is gone after two truncations, which each discard a share of what is left.
inline double combinedDiscards(double first, double second) {
  return first + second * (1 - first);
}

Update applyToWindow(const Window& window, std::span<const Site> mpo, const Truncation& truncation,
                     const Settings& settings);

/// For a window whose sites after the first are right isometries.
Update truncateWindow(const Window& window, const Truncation& truncation, const Settings& settings);

}  // namespace ketwork::mps
