#pragma once

#include <algorithm>

#include "common/memory.h"
#include "common/rounding.h"
#include "linalg/builtin/band_kernels.h"
#include "linalg/builtin/reflectors.h"

namespace ketwork::linalg::builtin {

/// A matrix on its way to a band, with the vectors of a `ColumnPass`. Each step is left unfinished until the pass of
/// the next, so that the matrix is read once a step.
template <typename T>
class Reduction {
 public:
  const size_t width;
  const size_t stride;
  AlignedVector<T> v;
  AlignedVector<T> w;
  AlignedVector<T> u;
  AlignedVector<T> image;

  /// The matrix has at least as many rows as columns.
  explicit Reduction(const Matrix<T>& columns)
      : width(columns.rows()),
        stride(roundedUp(columns.columns(), kLineLength<T>)),
        v(stride),
        w(stride),
        u(stride),
        image(stride),
        elements_(width * stride) {
    for (size_t index = 0; index < width; ++index) std::copy_n(columns.row(index), columns.columns(), column(index));
  }

  T* column(size_t index) { return &elements_[index * stride]; }

  /// Subtracts its share of x y* from a column, on and below the diagonal.
  void subtractOuter(size_t index, const AlignedVector<T>& x, const AlignedVector<T>& y) {
    addScaled(column(index) + index, -conjugate(y[index]), &x[index], stride - index);
  }

  /// For the columns after `step`, and a reflector that was made from that column.
  ColumnPass<T> beginPass(size_t step, const Reflector<T>& reflector) {
    spread(reflector, u);
    std::fill(image.begin(), image.end(), T{0});
    return {elements_.data(), stride, step + 1, width, reflector.offset, v.data(), w.data(), u.data(), image.data()};
  }

  static void spread(const Reflector<T>& reflector, AlignedVector<T>& target) {
    std::fill_n(target.begin(), reflector.offset, T{0});
    std::copy(reflector.v.begin(), reflector.v.end(), &target[reflector.offset]);
  }

 private:
  AlignedVector<T> elements_;
};

}  // namespace ketwork::linalg::builtin
