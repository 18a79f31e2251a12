#include "chemistry/matrices.h"

#include <algorithm>
#include <cmath>

#include "linalg/vectors.h"

namespace ketwork::chemistry {
namespace {

/// Diagonalizes an operator that gives each basis function a weight of its own.
void separate(linalg::View<double> degenerate) {
  const Matrix before(degenerate);
  Matrix weighted = before;
  for (size_t row = 0; row < before.rows(); ++row) {
    for (size_t column = 0; column < before.columns(); ++column) weighted(row, column) *= std::sqrt(row + 1.0);
  }
  const Matrix mixing = linalg::hermitianEigen(linalg::product(before.transposed(), weighted.view()).view()).vectors;
  linalg::multiply(before.view(), mixing.view(), degenerate);
}

/// Goes by the first large coefficient, because symmetry often makes two of them the largest.
void fixSign(linalg::View<double> orbital) {
  const Vector coefficients = Matrix(orbital).elements();
  const double large = 0.6 * largestMagnitude(coefficients);
  if (*std::find_if(coefficients.begin(), coefficients.end(), [&](double c) { return std::abs(c) >= large; }) > 0)
    return;
  for (size_t row = 0; row < orbital.rows; ++row) orbital.stored(row, 0) *= -1;
}

}  // namespace

double dot(const Vector& x, const Vector& y) {
  return linalg::dot(x.data(), y.data(), x.size());
}

double largestMagnitude(const Vector& x) {
  double largest = 0;
  for (const double element : x) largest = std::max(largest, std::abs(element));
  return largest;
}

void scale(Vector& x, double factor) {
  for (double& element : x) element *= factor;
}

void addScaled(Vector& y, double factor, const Vector& x) {
  linalg::addScaled(y.data(), factor, x.data(), x.size());
}

void addTranspose(Matrix& matrix, double sign) {
  for (size_t row = 0; row < matrix.rows(); ++row) {
    for (size_t column = 0; column <= row; ++column) {
      matrix(row, column) += sign * matrix(column, row);
      matrix(column, row) = sign * matrix(row, column);
    }
  }
}

Matrix inBasis(const Matrix& matrix, MatrixView basis) {
  return linalg::product(basis.transposed(), linalg::product(matrix.view(), basis).view());
}

Matrix densityOf(const Matrix& orbitals, size_t count) {
  const MatrixView occupied = orbitals.view().columnRange(0, count);
  return linalg::product(occupied, occupied.transposed());
}

Matrix orthonormalBasis(const Matrix& overlap) {
  constexpr double kDependent = 1e-7;
  const auto [values, vectors] = linalg::hermitianEigen(overlap.view());
  const size_t dropped = std::lower_bound(values.begin(), values.end(), kDependent) - values.begin();
  Matrix basis(vectors.view().columnRange(dropped, values.size() - dropped));
  for (size_t row = 0; row < basis.rows(); ++row) {
    for (size_t column = 0; column < basis.columns(); ++column) {
      basis(row, column) /= std::sqrt(values[dropped + column]);
    }
  }
  return basis;
}

void standardize(linalg::View<double> orbitals, std::span<const double> values, double tolerance) {
  for (size_t first = 0, end = 1; first < values.size(); first = end++) {
    while (end < values.size() && std::abs(values[end] - values[first]) < tolerance) ++end;
    if (end - first > 1) separate(orbitals.columnRange(first, end - first));
  }
  for (size_t column = 0; column < orbitals.columns; ++column) fixSign(orbitals.columnRange(column, 1));
}

}  // namespace ketwork::chemistry
