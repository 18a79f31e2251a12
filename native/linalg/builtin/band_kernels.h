#pragma once

// The loops, compiled for each SIMD level, that reduce a matrix to a band and then diagonalize the band. Their vectors
// are aligned, and padded with zeros to whole cache lines, so no loop has a remainder.

#include <cstddef>
#include <cstdint>

#include "common/simd.h"
#include "linalg/matrix.h"

namespace ketwork::linalg {

template <typename T>
constexpr size_t kLineLength = 64 / sizeof(T);

/// One pass over the columns from `first` to `end`, in their rows from `firstRow` on. It finishes one step of a
/// reduction by subtracting outer products of `v` and `w`, and begins the next by adding to `image`.
template <typename T>
struct ColumnPass {
  T* columns;
  size_t stride;
  size_t first;
  size_t end;
  size_t firstRow;
  const T* v;
  const T* w;
  /// The vector of the next reflector, over all rows.
  const T* u;
  T* image;
};

/// Rows (x, y) become (cosine x + sine y, cosine y - sine x).
struct RowRotation {
  uint32_t x;
  uint32_t y;
  double cosine;
  double sine;
};

/// The length of the rows of a panel to rotate.
constexpr size_t kPanelLength = 32;

// clang-format off
KETWORK_DECLARE_SIMD(
  /// A -= v w* + w v*, and then image += A u. Of the Hermitian A, only the lower triangle and the squares of one cache
  /// line on the diagonal are kept up.
  template <typename T>
  void hermitianPass(const ColumnPass<T>& pass);

  /// A -= v w*, then A -= factor u u* A, and then image += A times the conjugate of its row `firstRow`, where u is 1.
  template <typename T>
  void generalPass(const ColumnPass<T>& pass, T factor);

  void rotatePanel(double* panel, const RowRotation* rotations, size_t count);
)
// clang-format on

}  // namespace ketwork::linalg
