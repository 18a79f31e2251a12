#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/memory.h"
#include "common/rounding.h"
#include "common/thread_pool.h"
#include "linalg/builtin/band_kernels.h"
#include "linalg/builtin/decompositions.h"

namespace ketwork::linalg::builtin {

/// The plane rotation that takes (x, y) to (length, 0).
struct Rotation {
  double length;
  double cosine = 1;
  double sine = 0;

  Rotation(double x, double y) : length(std::sqrt(x * x + y * y)) {
    // Only here can the squares have lost digits, and std::hypot is slow.
    if (length < 1e-140) length = std::hypot(x, y);
    if (length < 1e-300) return;
    cosine = x / length;
    sine = y / length;
  }
};

/// The identity, under rotations of its rows. They are gathered, and then run over one narrow panel of columns at a
/// time, which stays in the cache. With a size of 0 it ignores them.
class RotatedRows {
 public:
  explicit RotatedRows(size_t size) : size_(size), elements_(numPanels() * size * kPanelLength) {
    for (size_t index = 0; index < size; ++index) at(index, index) = 1;
  }

  void rotate(const Rotation& rotation, size_t x, size_t y) {
    constexpr size_t kMostWaiting = 8192;
    if (size_ == 0) return;
    waiting_.push_back({static_cast<uint32_t>(x), static_cast<uint32_t>(y), rotation.cosine, rotation.sine});
    if (waiting_.size() == kMostWaiting) flush();
  }

  Matrix<double> finish() {
    flush();
    Matrix<double> result(size_, size_);
    for (size_t row = 0; row < size_; ++row) {
      for (size_t column = 0; column < size_; column += kPanelLength) {
        std::copy_n(&at(row, column), std::min(kPanelLength, size_ - column), &result(row, column));
      }
    }
    return result;
  }

 private:
  size_t numPanels() const { return dividedUp(size_, kPanelLength); }

  double& at(size_t row, size_t column) {
    return elements_[(column / kPanelLength * size_ + row) * kPanelLength + column % kPanelLength];
  }

  void flush() {
    parallelFor(numPanels(), [&](size_t panel) {
      KETWORK_PICK_SIMD(rotatePanel)(&at(0, panel * kPanelLength), waiting_.data(), waiting_.size());
    });
    waiting_.clear();
  }

  size_t size_;
  AlignedVector<double> elements_;
  std::vector<RowRotation> waiting_;
};

/// Whether `coupling` still joins two neighbours on a diagonal. Where they are equal, one of about their rounding error
/// is lost in the shift, and no sweep would shrink it.
inline bool joins(double coupling, double before, double after, double negligible) {
  return std::abs(coupling) > std::max(negligible, kEpsilon * (std::abs(before) + std::abs(after)));
}

/// Of the eigenvalues of [[before, coupling], [coupling, last]], the one nearer to `last`.
inline double wilkinsonShift(double before, double coupling, double last) {
  if (coupling == 0) return last;
  const double half = (before - last) / 2;
  return last - coupling * coupling / (half + std::copysign(std::hypot(half, coupling), half));
}

}  // namespace ketwork::linalg::builtin
