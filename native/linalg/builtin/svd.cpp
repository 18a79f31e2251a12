// Golub and Kahan's method: reflect to a real bidiagonal matrix, then chase its upper diagonal away by shifted QR.

#include <utility>

#include "linalg/builtin/decompositions.h"
#include "linalg/builtin/reduction.h"
#include "linalg/builtin/rotations.h"

namespace ketwork::linalg::builtin {
namespace {

/// What it began as is always transpose(left) B right, where B has `diagonal`, and `upper[i]` at (i, i + 1).
class Bidiagonal {
 public:
  std::vector<double> diagonal;
  std::vector<double> upper;
  RotatedRows left;
  RotatedRows right;

  Bidiagonal(size_t size, Vectors wanted)
      : diagonal(size),
        upper(size),
        left(wanted == Vectors::right ? 0 : size),
        right(wanted == Vectors::left ? 0 : size) {}

  /// The values may be negative.
  void diagonalize(const Settings& settings) {
    for (size_t index = 0; index < diagonal.size(); ++index) {
      negligible_ = std::max(negligible_, kEpsilon / 2 * (std::abs(diagonal[index]) + std::abs(upper[index])));
    }
    size_t sweepsLeft = kMostSweepsForValue * diagonal.size();
    for (size_t last = diagonal.size() - 1; last > 0;) {
      size_t first = last;
      while (first > 0 && joins(upper[first - 1], diagonal[first - 1], diagonal[first], negligible_)) --first;
      if (first == last) {
        --last;
        continue;
      }
      if (sweepsLeft-- == 0) throwNotConverged("singular values");
      settings.throwIfCancelled();
      if (!splitAtZero(first, last)) sweep(first, last);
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
      left.rotate(rotation, row, zero);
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
      right.rotate(ofColumns, step, step + 1);
      if (step > first) upper[step - 1] = ofColumns.length;
      const double above = ofColumns.cosine * upper[step] - ofColumns.sine * diagonal[step];
      const double below = ofColumns.cosine * diagonal[step + 1];

      const Rotation ofRows(ofColumns.cosine * diagonal[step] + ofColumns.sine * upper[step],
                            ofColumns.sine * diagonal[step + 1]);
      left.rotate(ofRows, step, step + 1);
      diagonal[step] = ofRows.length;
      kept = upper[step] = ofRows.cosine * above + ofRows.sine * below;
      diagonal[step + 1] = ofRows.cosine * below - ofRows.sine * above;
      bulge = ofRows.sine * upper[step + 1];
      upper[step + 1] *= ofRows.cosine;
    }
  }

  double negligible_ = 0;
};

template <typename T>
struct Reflectors {
  std::vector<Reflector<T>> left;
  std::vector<Reflector<T>> right;
};

template <typename T>
Reflectors<T> reduce(const Matrix<T>& columns, Bidiagonal& band, const Settings& settings) {
  const size_t height = columns.columns();
  const size_t width = columns.rows();
  Reduction<T> work(columns);
  Reflectors<T> reflectors;
  std::vector<T> row(width);
  for (size_t step = 0; step < width; ++step) {
    settings.throwIfCancelled();
    work.subtractOuter(step, work.v, work.w);
    const Reflector<T>& left = reflectors.left.emplace_back(work.column(step), step, height);
    band.diagonal[step] = left.beta;
    if (step + 1 == width) break;
    KETWORK_PICK_SIMD(generalPass<T>)(work.beginPass(step, left), conjugate(left.tau));
    for (size_t column = step + 1; column < width; ++column) row[column] = conjugate(work.column(column)[step]);
    const Reflector<T>& right = reflectors.right.emplace_back(row.data(), step + 1, width);
    band.upper[step] = right.beta;

    // A H is A - v w*, where v is tau A w. The reflector's w is (beta e - row) / (tau beta), and A row is the image.
    work.spread(right, work.w);
    std::fill(work.v.begin(), work.v.end(), T{0});
    if (right.beta == 0) continue;
    std::copy(work.column(step + 1) + step + 1, work.column(step + 1) + height, &work.v[step + 1]);
    addScaled(&work.v[step + 1], -1 / right.beta, &work.image[step + 1], height - step - 1);
  }
  return reflectors;
}

}  // namespace

template <typename T>
Svd<T> svd(const Matrix<T>& columns, Vectors wanted, const Settings& settings) {
  Bidiagonal band(columns.rows(), wanted);
  const auto [left, right] = reduce(columns, band, settings);
  band.diagonalize(settings);
  const Matrix<T> u = reflectRows(left, band.left.finish(), columns.columns(), settings);
  Matrix<T> vh = reflectRows(right, band.right.finish(), columns.rows(), settings);
  for (size_t row = 0; row < vh.rows(); ++row) {
    const double sign = std::signbit(band.diagonal[row]) ? -1 : 1;
    for (size_t column = 0; column < vh.columns(); ++column) vh(row, column) = sign * conjugate(vh(row, column));
  }
  for (double& value : band.diagonal) value = std::abs(value);
  return {Matrix<T>(u.transposed()), std::move(band.diagonal), std::move(vh)};
}

template Svd<double> svd(const Matrix<double>&, Vectors, const Settings&);
template Svd<Complex> svd(const Matrix<Complex>&, Vectors, const Settings&);

}  // namespace ketwork::linalg::builtin
