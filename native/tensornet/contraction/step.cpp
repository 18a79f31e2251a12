#include "tensornet/contraction/step.h"

#include <algorithm>
#include <utility>

namespace ketwork::contraction {
namespace {

/// A copy's columns are at least this many, where the tensor allows, so that it writes whole cache lines.
constexpr uint64_t kLeastCopyWidth = 32;

uint64_t leastStride(const Axis& axis) {
  uint64_t least = UINT64_MAX;
  for (const uint64_t stride : axis.strides) {
    if (stride != 0) least = std::min(least, stride);
  }
  return least;
}

bool continues(const Axis& inner, const Axis& outer) {
  const auto follows = [&](uint64_t stride, uint64_t next) { return next == stride * inner.extent; };
  return std::ranges::equal(inner.strides, outer.strides, follows);
}

template <typename Key>
void sortAndJoin(Axes& axes, Key key) {
  if (axes.size() < 2) return;
  std::ranges::sort(axes, {}, [&](const Axis& axis) { return std::pair(key(axis), axis.strides); });
  size_t last = 0;
  for (size_t next = 1; next < axes.size(); ++next) {
    if (continues(axes[last], axes[next])) {
      axes[last].extent *= axes[next].extent;
    } else {
      axes[++last] = axes[next];
    }
  }
  axes.resize(last + 1);
}

Axes& groupOf(Step& step, const Axis& axis) {
  if (axis.strides[kTarget] == 0) return step.depth;
  if (axis.strides[kLeft] == 0) return step.columns;
  return axis.strides[kRight] == 0 ? step.rows : step.batch;
}

}  // namespace

uint64_t sizeOf(const Axes& axes) {
  uint64_t size = 1;
  for (const Axis& axis : axes) size *= axis.extent;
  return size;
}

Step productStep(const Axes& axes, bool accumulates) {
  Step step{false, accumulates, {}, {}, {}, {}};
  for (const Axis& axis : axes) groupOf(step, axis).push_back(axis);
  for (Axes* group : {&step.batch, &step.rows, &step.columns, &step.depth}) sortAndJoin(*group, leastStride);
  return step;
}

Step copyStep(Axes axes, bool accumulates) {
  Step step{true, accumulates, {}, {}, {}, {}};
  sortAndJoin(axes, [](const Axis& axis) { return axis.strides[kTarget]; });
  for (const Axis& axis : axes) {
    // The source's fastest axis leads the rows unless it is the target's too.
    const bool leadsRows = axis.strides[kLeft] == 1 && axis.extent >= kLeastCopyWidth && !step.columns.empty();
    const bool isColumn = step.rows.empty() && !leadsRows && sizeOf(step.columns) < kLeastCopyWidth;
    (isColumn ? step.columns : step.rows).push_back(axis);
  }
  sortAndJoin(step.rows, [](const Axis& axis) { return axis.strides[kLeft]; });
  return step;
}

}  // namespace ketwork::contraction
