#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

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
  parallelFor((end - first + length - 1) / length,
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

/// Pads each row of `start` with zeros to `length`, and multiplies it, as a column, by the product of the reflectors.
template <typename T>
Matrix<T> reflectRows(const std::vector<Reflector<T>>& reflectors, const Matrix<double>& start, size_t length,
                      const Settings& settings) {
  Matrix<T> result(start.rows(), length);
  forRowRuns(0, start.rows(), length * reflectors.size(), [&](size_t first, size_t end) {
    settings.throwIfCancelled();
    size_t filled = 0;
    for (size_t row = first; row < end; ++row) {
      std::copy_n(start.row(row), start.columns(), result.row(row));
      for (size_t index = filled; index < start.columns(); ++index) {
        if (start(row, index) != 0) filled = index + 1;
      }
    }
    for (auto reflector = reflectors.rbegin(); reflector != reflectors.rend(); ++reflector) {
      if (reflector->offset >= filled) continue;
      for (size_t row = first; row < end; ++row) reflector->apply(result.row(row));
    }
  });
  return result;
}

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

  void applyToRows(Matrix<double>& matrix, size_t first, size_t second) const {
    KETWORK_PICK_SIMD(rotateKernel)(matrix.row(first), matrix.row(second), matrix.columns(), cosine, sine);
  }
};

/// Of the eigenvalues of [[before, coupling], [coupling, last]], the one nearer to `last`.
inline double wilkinsonShift(double before, double coupling, double last) {
  if (coupling == 0) return last;
  const double half = (before - last) / 2;
  return last - coupling * coupling / (half + std::copysign(std::hypot(half, coupling), half));
}

}  // namespace ketwork::linalg::builtin
