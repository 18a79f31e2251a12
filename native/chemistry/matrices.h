#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "linalg/linalg.h"

namespace ketwork::chemistry {

using Matrix = linalg::Matrix<double>;
using MatrixView = linalg::View<const double>;
using Vector = std::vector<double>;

/// One matrix that serves both spins, or one for alpha and one for beta. So `back()` is always beta's.
using BySpin = std::vector<Matrix>;

inline const Matrix& ofSpin(const BySpin& matrices, size_t spin) {
  return spin == 0 ? matrices.front() : matrices.back();
}

/// How many pairs p >= q there are below `size`.
constexpr size_t pairCount(size_t size) {
  return size * (size + 1) / 2;
}

/// Where a symmetric matrix that is packed by rows of its lower triangle has (p, q).
constexpr size_t pairIndex(size_t p, size_t q) {
  return p >= q ? pairCount(p) + q : pairCount(q) + p;
}

double dot(const Vector& x, const Vector& y);
double largestMagnitude(const Vector& x);
void scale(Vector& x, double factor);
void addScaled(Vector& y, double factor, const Vector& x);

inline void addScaled(Matrix& y, double factor, const Matrix& x) {
  addScaled(y.elements(), factor, x.elements());
}

/// Adds `sign` times its own transpose to a square matrix.
void addTranspose(Matrix& matrix, double sign);

/// transpose(basis) matrix basis.
Matrix inBasis(const Matrix& matrix, MatrixView basis);

/// The projector on the first `count` columns.
Matrix densityOf(const Matrix& orbitals, size_t count);

/// Columns that are orthonormal under `overlap`. Combinations that are nearly dependent are left out.
Matrix orthonormalBasis(const Matrix& overlap);

/// An eigensolver leaves signs, and the mixing of equal `values`, to chance. This fixes both for the columns of
/// `orbitals`, so that degenerate orbitals lie along the axes where they can, and more integrals vanish.
void standardize(linalg::View<double> orbitals, std::span<const double> values, double tolerance);

}  // namespace ketwork::chemistry
