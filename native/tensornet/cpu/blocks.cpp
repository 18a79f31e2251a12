#include "tensornet/cpu/blocks.h"

namespace ketwork::contraction {
namespace {

/// Runs are whole SIMD registers where they can be.
constexpr uint64_t kRunMultiple = 16;

uint64_t evenRun(uint64_t extent, uint64_t longest) {
  const uint64_t even = dividedUp(extent, dividedUp(extent, longest));
  return std::min<uint64_t>(longest, roundedUp(even, kRunMultiple));
}

}  // namespace

Blocks::Blocks(const Axes& axes, uint64_t most) : axes_(axes) {
  for (; numWhole_ < axes.size() && wholeSize_ * axes[numWhole_].extent <= most; ++numWhole_) {
    wholeSize_ *= axes[numWhole_].extent;
  }
  if (numWhole_ < axes.size()) {
    const uint64_t extent = axes[numWhole_].extent;
    run_ = evenRun(extent, most / wholeSize_);
    numRuns_ = dividedUp(extent, run_);
    count_ = sizeOf(axes) / wholeSize_ / extent * numRuns_;
  }
  size_ = wholeSize_ * run_;
  tables_.resize(3 * size_);
  for (const Role role : {kLeft, kRight, kTarget}) fillTable(role);
}

void Blocks::fillTable(Role role) {
  uint64_t* table = &tables_[role * size_];
  const uint64_t firstStride = size_ == 1 ? 1 : axes_[0].strides[role];
  bool isRegular = true;
  for (size_t axis = 0, filled = 1; filled < size_; ++axis) {
    const uint64_t stride = axes_[axis].strides[role];
    const size_t end = axis < numWhole_ ? filled * axes_[axis].extent : size_;
    for (size_t index = filled; index < end; ++index) table[index] = table[index - filled] + stride;
    isRegular = isRegular && stride == firstStride * filled;
    filled = end;
  }
  if (isRegular) strides_[role] = firstStride;
}

Blocks::Block Blocks::at(uint64_t index) const {
  Block block{size_, {}};
  if (index == 0) return block;
  const auto advance = [&](const Axis& axis, uint64_t steps) {
    for (const Role role : {kLeft, kRight, kTarget}) block.start[role] += steps * axis.strides[role];
  };
  const uint64_t first = index % numRuns_ * run_;
  block.size = wholeSize_ * std::min(run_, axes_[numWhole_].extent - first);
  advance(axes_[numWhole_], first);
  index /= numRuns_;
  for (size_t axis = numWhole_ + 1; index > 0; index /= axes_[axis++].extent) {
    advance(axes_[axis], index % axes_[axis].extent);
  }
  return block;
}

}  // namespace ketwork::contraction
