#pragma once

#include <cstdint>
#include <limits>
#include <string>

#include "common/error.h"
#include "linalg/linalg.h"

// The built-in decompositions, for double and Complex. Each takes the transpose of its matrix, so that a column is
// contiguous, scaled so that its largest element is near 1. Values come in no order, and R's diagonal with any sign.
namespace ketwork::linalg::builtin {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
/// Shifted QR takes two or three sweeps for each value.
constexpr size_t kMostSweepsForValue = 100;

[[noreturn]] inline void throwNotConverged(const std::string& what) {
  throw Error("NOT_CONVERGED", "The " + what + " of a matrix did not converge.");
}

template <typename T>
Qr<T> qr(Matrix<T> columns, const Settings& settings);

enum class Vectors : uint8_t { both, left, right };

/// The matrix has at least as many rows as columns. Vectors that are not wanted come back empty.
template <typename T>
Svd<T> svd(const Matrix<T>& columns, Vectors wanted, const Settings& settings);

template <typename T>
HermitianEigen<T> hermitianEigen(const Matrix<T>& columns, const Settings& settings);

GeneralEigen generalEigen(Matrix<Complex> columns, const Settings& settings);

}  // namespace ketwork::linalg::builtin
