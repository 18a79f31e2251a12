#pragma once

// Rewrites a list of gates so that fewer bonds are cut, and several at a time.

#include <span>
#include <vector>

#include "mps/gate.h"

namespace ketwork::mps {

/// The most levels that two sites may have together for their gates to be handled as one dense matrix.
constexpr size_t kLargestPair = 64;

/// Multiplies out the gates that follow each other on one site or one pair of sites, however far apart the two are.
std::vector<Gate> fuse(std::vector<Gate> gates, std::span<const size_t> dimensions);

/// Sorts gates into layers, in each of which no two reach over the same site.
std::vector<std::vector<const Gate*>> layersOf(std::span<const Gate> gates, size_t numSites);

}  // namespace ketwork::mps
