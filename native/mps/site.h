#pragma once

// The tensors of a matrix product state or operator, and the dense steps on them.

#include <span>
#include <utility>
#include <vector>

#include "linalg/linalg.h"

namespace ketwork::mps {

using linalg::Complex;
using linalg::Settings;
using Matrix = linalg::Matrix<Complex>;
using View = linalg::View<const Complex>;

/// A row-major tensor [left][level][right]. An operator's site on d levels has d x d, as [output][input].
struct Site {
  size_t left;
  size_t levels;
  size_t right;
  std::vector<Complex> elements;

  /// Zeros.
  Site(size_t left, size_t levels, size_t right);
  /// Takes the elements of a matrix of any shape that has as many.
  Site(size_t left, size_t levels, size_t right, Matrix matrix)
      : left(left), levels(levels), right(right), elements(std::move(matrix.elements())) {}

  Complex& at(size_t from, size_t level, size_t to) { return elements[(from * levels + level) * right + to]; }

  View tall() const { return {elements.data(), left * levels, right}; }
  View wide() const { return {elements.data(), left, levels * right}; }
  View slice(size_t level) const { return wide().columnRange(level * right, right); }
};

/// Throws `OUT_OF_MEMORY` unless this many complex numbers fit.
void requireElements(double count);

/// These two check that the result fits in memory.
Matrix zeros(size_t rows, size_t columns);
Matrix times(View a, View b, const Settings& settings);

Matrix diagonalMatrix(std::span<const double> entries);

/// The same elements in rows of another length.
inline View reshaped(const Matrix& matrix, size_t columns) {
  return {matrix.data(), matrix.size() / columns, columns};
}

double squaredNorm(std::span<const Complex> elements);
void scale(std::span<Complex> elements, Complex factor);

/// Scales to length 1, and returns the length before. Zeros become (1, 0, 0, ...), so that a zero state has a
/// direction.
double normalize(std::span<Complex> elements);

/// Cuts `blocks` into runs of `matrix.columns` rows, and multiplies each run by `matrix`.
Matrix applyToBlocks(View matrix, View blocks, const Settings& settings);

/// The chain that stands for the sum of two on the same levels. Their bonds add.
std::vector<Site> directSum(const std::vector<Site>& first, const std::vector<Site>& second);

/// Axis n of the result is axis `order[n]` of the row-major `elements`.
template <typename T>
std::vector<T> permuteAxes(const std::vector<T>& elements, std::span<const size_t> extents,
                           std::span<const size_t> order) {
  std::vector<size_t> strides(extents.size(), 1);
  for (size_t axis = extents.size(); axis > 1; --axis) strides[axis - 2] = strides[axis - 1] * extents[axis - 1];
  std::vector<T> result(elements.size());
  std::vector<size_t> digits(order.size());
  size_t source = 0;
  for (T& element : result) {
    element = elements[source];
    for (size_t place = order.size(); place-- > 0;) {
      const size_t axis = order[place];
      source += strides[axis];
      if (++digits[place] < extents[axis]) break;
      source -= std::exchange(digits[place], 0) * strides[axis];
    }
  }
  return result;
}

/// The places of `values` in rising order of value.
std::vector<size_t> risingOrder(std::span<const size_t> values);

}  // namespace ketwork::mps
