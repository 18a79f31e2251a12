#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "common/rounding.h"
#include "common/thread_pool.h"
#include "linalg/linalg.h"
#include "linalg/vectors.h"

namespace ketwork::linalg::builtin {

/// Calls `body(first, end)` on runs of rows that cover `first` to `end`, on several threads if the work is worth it.
template <typename Body>
void forRowRuns(size_t first, size_t end, size_t workOfRow, const Body& body) {
  constexpr size_t kWorkOfRun = 1 << 14;
  if (first >= end) return;
  const size_t length = std::max<size_t>(8, kWorkOfRun / (workOfRow + 1));
  parallelFor(dividedUp(end - first, length),
              [&](size_t run) { body(first + run * length, std::min(end, first + (run + 1) * length)); });
}

/// The Householder matrix H = 1 - tau v v*, which acts on the elements from `offset` on.
template <typename T>
struct Reflector {
  size_t offset;
  std::vector<T> v;
  T tau = 0;
  /// H* takes the vector that H was made from to (beta, 0, 0, ...).
  double beta = 0;

  /// Made from `vector[offset]` to `vector[end - 1]`.
  Reflector(const T* vector, size_t offset, size_t end) : offset(offset), v(vector + offset, vector + end) {
    // The matrix is scaled to about 1, so a part this small is far below its rounding errors.
    constexpr double kNegligibleSquare = 1e-280;
    const double square = std::real(dot(v.data(), v.data(), v.size()));
    if (square < kNegligibleSquare) return;
    const T head = v[0];
    beta = -std::copysign(std::sqrt(square), std::real(head));
    tau = (beta - head) / beta;
    const T scale = 1.0 / (head - beta);
    for (T& element : v) element *= scale;
    v[0] = 1;
  }

  void apply(T* vector) const { reflect(vector + offset, tau); }
  void applyAdjoint(T* vector) const { reflect(vector + offset, conjugate(tau)); }

  /// A becomes H* A in its columns from `first` on.
  void applyFromLeft(Matrix<T>& columns, size_t first) const {
    forRowRuns(first, columns.rows(), v.size(), [&](size_t start, size_t end) {
      for (size_t column = start; column < end; ++column) applyAdjoint(columns.row(column));
    });
  }

  /// A becomes A H in its rows from `first` on.
  void applyFromRight(Matrix<T>& columns, size_t first) const {
    std::vector<T> image(columns.columns() - first);
    for (size_t index = 0; index < v.size(); ++index) {
      addScaled(image.data(), v[index], columns.row(offset + index) + first, image.size());
    }
    for (size_t index = 0; index < v.size(); ++index) {
      addScaled(columns.row(offset + index) + first, -tau * conjugate(v[index]), image.data(), image.size());
    }
  }

 private:
  void reflect(T* part, T factor) const {
    addScaled(part, -factor * dot(v.data(), part, v.size()), v.data(), v.size());
  }
};

/// How many reflectors are applied at once, by matrix products.
constexpr size_t kReflectorsOfBlock = 24;

/// The product of reflectors with rising offsets, as 1 - V T V* with a triangular T.
template <typename T>
class ReflectorBlock {
 public:
  explicit ReflectorBlock(std::span<const Reflector<T>> reflectors)
      : offset_(reflectors[0].offset),
        vectors_(reflectors.size(), reflectors[0].v.size()),
        triangle_(reflectors.size(), reflectors.size()) {
    for (size_t next = 0; next < reflectors.size(); ++next) {
      const Reflector<T>& reflector = reflectors[next];
      const size_t start = reflector.offset - offset_;
      std::copy(reflector.v.begin(), reflector.v.end(), vectors_.row(next) + start);
      triangle_(next, next) = reflector.tau;
      for (size_t earlier = 0; earlier < next; ++earlier) {
        const T overlap = dot(vectors_.row(earlier) + start, reflector.v.data(), reflector.v.size());
        addScaled(triangle_.row(next), -reflector.tau * overlap, triangle_.row(earlier), earlier + 1);
      }
    }
  }

  /// These two multiply each row, taken as a column.
  void apply(View<T> rows, const Settings& settings) const { reflect(rows, triangle_.view(), settings); }
  void applyAdjoint(View<T> rows, const Settings& settings) const { reflect(rows, triangle_.adjoint(), settings); }

 private:
  void reflect(View<T> rows, View<const T> triangle, Settings settings) const {
    settings.routines = Routines::builtin;
    const View<T> part = rows.columnRange(offset_, vectors_.columns());
    const Matrix<T> along =
        product<T>({part.data, part.rows, part.columns, part.rowStride}, vectors_.adjoint(), settings);
    multiply(product(along.view(), triangle, settings).view(), vectors_.view(), part, -1, 1, settings);
  }

  size_t offset_;
  /// The transposes of V and T.
  Matrix<T> vectors_;
  Matrix<T> triangle_;
};

/// Pads each row of `start` with zeros to `length`, and multiplies it, as a column, by the product of the reflectors.
/// With `isIdentity`, the rows that a reflector cannot reach yet are left out.
template <typename T>
Matrix<T> reflectRows(const std::vector<Reflector<T>>& reflectors, const Matrix<double>& start, size_t length,
                      const Settings& settings, bool isIdentity = false) {
  Matrix<T> result(start.rows(), length);
  for (size_t row = 0; row < start.rows(); ++row) std::copy_n(start.row(row), start.columns(), result.row(row));
  const size_t step = reflectors.size() < kReflectorsOfBlock ? 1 : kReflectorsOfBlock;
  for (size_t end = reflectors.size(); end > 0 && start.rows() > 0;) {
    settings.throwIfCancelled();
    const size_t first = (end - 1) / step * step;
    const size_t firstRow = isIdentity ? reflectors[first].offset : 0;
    if (step == 1) {
      for (size_t row = firstRow; row < result.rows(); ++row) reflectors[first].apply(result.row(row));
    } else {
      const ReflectorBlock<T> block{std::span(reflectors).subspan(first, end - first)};
      block.apply(result.output().rowRange(firstRow, result.rows() - firstRow), settings);
    }
    end = first;
  }
  return result;
}

}  // namespace ketwork::linalg::builtin
