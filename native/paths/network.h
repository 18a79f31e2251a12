#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

// Every size and cost in this domain is a logarithm to base 2, unless its name says otherwise.

namespace ketwork::paths {

using Mode = uint32_t;
/// Sorted and distinct.
using Modes = std::vector<Mode>;

/// A tensor of a tree. The n operands come first, and join k makes node n + k.
using Node = uint32_t;
using Join = std::array<Node, 2>;
/// A tree. Its root is made by the last join; the others may stand in any order.
using Joins = std::vector<Join>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// Sums of such sizes still fit a double.
constexpr double kMaxLogSize = 990;
/// Logarithms this close stand for the same number.
constexpr double kLogTolerance = 1e-9;

struct Network {
  std::vector<Modes> inputs;
  Modes output;
  std::vector<double> logExtents;

  double logSize(const Modes& modes) const;
  /// For each mode, how many operands have it; the output counts as one.
  std::vector<uint32_t> holderCounts() const;
  /// For each mode, the operands that have it.
  std::vector<std::vector<Node>> holders() const;
  /// As one slice sees it.
  Network slice(const std::vector<Mode>& sliced) const;
};

struct SliceLimits {
  double maxLogSize = kInfinity;
  double minLogSlices = 0;

  bool any() const { return maxLogSize < kInfinity || minLogSlices > 0; }
};

struct Solution {
  Joins joins;
  std::vector<Mode> sliced;
  /// Of all slices.
  double logCost = kInfinity;
};

}  // namespace ketwork::paths
