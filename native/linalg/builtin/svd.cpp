// Golub and Kahan's method: reflect to a real bidiagonal matrix, then chase its upper diagonal away by shifted QR.

#include <utility>

#include "linalg/builtin/decompositions.h"
#include "linalg/builtin/reflectors.h"

namespace ketwork::linalg::builtin {
namespace {

/// What it began as is always transpose(left) B right, where B has `diagonal`, and `upper[i]` at (i, i + 1).
class Bidiagonal {
 public:
  std::vector<double> diagonal;
  std::vector<double> upper;
  Matrix<double> left;
  Matrix<double> right;

  explicit Bidiagonal(size_t size) : diagonal(size), upper(size), left(Matrix<double>::identity(size)), right(left) {}

  void diagonalize(const Settings& settings) {
    for (size_t index = 0; index < diagonal.size(); ++index) {
      negligible_ = std::max(negligible_, kEpsilon / 2 * (std::abs(diagonal[index]) + std::abs(upper[index])));
    }
    size_t sweepsLeft = kMostSweepsForValue * diagonal.size();
    for (size_t last = diagonal.size() - 1; last > 0;) {
      size_t first = last;
      while (first > 0 && std::abs(upper[first - 1]) > negligible_) --first;
      if (first == last) {
        --last;
        continue;
      }
      if (sweepsLeft-- == 0) throwNotConverged("singular values");
      settings.throwIfCancelled();
      if (!splitAtZero(first, last)) sweep(first, last);
    }
    for (size_t index = 0; index < diagonal.size(); ++index) {
      if (!std::signbit(diagonal[index])) continue;
      diagonal[index] = -diagonal[index];
      for (size_t column = 0; column < right.columns(); ++column) right(index, column) *= -1;
    }
  }

 private:
  /// A zero on the diagonal would stall the sweeps, so the rest of its row is rotated away.
  bool splitAtZero(size_t first, size_t last) {
    size_t zero = first;
    while (zero < last && std::abs(diagonal[zero]) > negligible_) ++zero;
    if (zero == last) return false;
    diagonal[zero] = 0;
    double stray = std::exchange(upper[zero], 0);
    for (size_t row = zero + 1; row <= last; ++row) {
      const Rotation rotation(diagonal[row], stray);
      rotation.applyToRows(left, row, zero);
      diagonal[row] = rotation.length;
      stray = -rotation.sine * upper[row];
      upper[row] *= rotation.cosine;
    }
    return true;
  }

  void sweep(size_t first, size_t last) {
    const auto square = [](double value) { return value * value; };
    const double before = square(diagonal[last - 1]) + (last - 1 > first ? square(upper[last - 2]) : 0);
    const double corner = square(diagonal[last]) + square(upper[last - 1]);
    double kept = square(diagonal[first]) - wilkinsonShift(before, diagonal[last - 1] * upper[last - 1], corner);
    double bulge = diagonal[first] * upper[first];
    for (size_t step = first; step < last; ++step) {
      const Rotation ofColumns(kept, bulge);
      ofColumns.applyToRows(right, step, step + 1);
      if (step > first) upper[step - 1] = ofColumns.length;
      const double above = ofColumns.cosine * upper[step] - ofColumns.sine * diagonal[step];
      const double below = ofColumns.cosine * diagonal[step + 1];

      const Rotation ofRows(ofColumns.cosine * diagonal[step] + ofColumns.sine * upper[step],
                            ofColumns.sine * diagonal[step + 1]);
      ofRows.applyToRows(left, step, step + 1);
      diagonal[step] = ofRows.length;
      kept = upper[step] = ofRows.cosine * above + ofRows.sine * below;
      diagonal[step + 1] = ofRows.cosine * below - ofRows.sine * above;
      bulge = ofRows.sine * upper[step + 1];
      upper[step + 1] *= ofRows.cosine;
    }
  }

  double negligible_ = 0;
};

}  // namespace

template <typename T>
Svd<T> svd(Matrix<T> columns, const Settings& settings) {
  const size_t height = columns.columns();
  const size_t width = columns.rows();
  Bidiagonal band(width);
  std::vector<Reflector<T>> left;
  std::vector<Reflector<T>> right;
  std::vector<T> row(width);
  for (size_t step = 0; step < width; ++step) {
    settings.throwIfCancelled();
    left.emplace_back(columns.row(step), step, height).applyFromLeft(columns, step + 1);
    band.diagonal[step] = left.back().beta;
    if (step + 1 == width) break;
    for (size_t column = step + 1; column < width; ++column) row[column] = conjugate(columns(column, step));
    right.emplace_back(row.data(), step + 1, width).applyFromRight(columns, step + 1);
    band.upper[step] = right.back().beta;
  }
  band.diagonalize(settings);
  const Matrix<T> u = reflectRows(left, band.left, height, settings);
  Matrix<T> vh = reflectRows(right, band.right, width, settings);
  for (T& element : vh.elements()) element = conjugate(element);
  return {Matrix<T>(u.transposed()), std::move(band.diagonal), std::move(vh)};
}

template Svd<double> svd(Matrix<double>, const Settings&);
template Svd<Complex> svd(Matrix<Complex>, const Settings&);

}  // namespace ketwork::linalg::builtin
