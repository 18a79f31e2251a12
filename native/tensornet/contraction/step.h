#pragma once

// One step of a contraction, told by strides alone. A trace is an axis whose stride is the sum of two, a transposition
// is a choice of the target's strides, and a slice is a shift of where a tensor starts.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ketwork::contraction {

/// The three tensors of a step.
enum Role : unsigned { kLeft, kRight, kTarget };

/// For each role, a count of elements.
using Offsets = std::array<uint64_t, 3>;

/// No axis has extent 1, so this many already make 2^60 elements.
constexpr size_t kMaxAxes = 60;

struct Axis {
  uint64_t extent;
  /// 0 for a tensor that does not have the axis.
  Offsets strides;
};

/// Axes that count as one index. The first varies fastest.
using Axes = std::vector<Axis>;

uint64_t sizeOf(const Axes& axes);

/// A product is target[b, r, c] = sum over d of left[b, r, d] right[b, d, c], for batch, rows, columns and depth.
/// A copy is target[r, c] = left[r, c]; its columns are the target's fastest axes, and its first rows the source's.
struct Step {
  bool isCopy;
  /// Whether it adds to the target.
  bool accumulates;
  Axes batch;
  Axes rows;
  Axes columns;
  Axes depth;

  /// Multiplications, or elements copied.
  uint64_t work() const { return sizeOf(batch) * sizeOf(rows) * sizeOf(columns) * sizeOf(depth); }
};

/// These sort the axes into groups, order each group so that its first axes lie close together in memory, and join
/// neighbours that make one longer axis.
Step productStep(const Axes& axes, bool accumulates);
Step copyStep(Axes axes, bool accumulates);

}  // namespace ketwork::contraction
