#pragma once

// Dense linear algebra on float, double and their complex forms. Any thread may call it, inside a `parallelFor` too,
// and no result depends on the number of threads.

#include <type_traits>
#include <vector>

#include "common/progress.h"
#include "linalg/matrix.h"

namespace ketwork::linalg {

/// Whose routines run. `automatic` follows KETWORK_LINALG; without it, large problems go to the system's library where
/// there is one, and small ones, for which a call into it costs more than it saves, stay with the built-in routines.
enum class Routines { automatic, builtin, system };

struct Settings {
  Routines routines = Routines::automatic;
  /// Asked now and then whether the job was cancelled. A decomposition by LAPACK cannot be interrupted.
  const Progress* progress = nullptr;

  void throwIfCancelled() const {
    if (progress != nullptr) progress->throwIfCancelled();
  }
};

/// c = alpha a b + beta c. With beta 0, `c` is not read. It must not overlap `a` or `b`.
template <typename T>
void multiply(View<const T> a, View<const T> b, View<T> c, std::type_identity_t<T> alpha = 1,
              std::type_identity_t<T> beta = 0, Settings settings = {});

template <typename T>
Matrix<T> product(View<const T> a, View<const T> b, Settings settings = {}) {
  Matrix<T> result(a.rows, b.columns);
  multiply(a, b, result.output(), 1, 0, settings);
  return result;
}

// Decompositions work in double precision whatever the type. They refuse a matrix that holds a NaN or an infinity.
// Below, the matrix is m x n, and k is the lesser of the two.

/// `q` is m x k with orthonormal columns, and `r` is upper triangular with a real diagonal that is not negative.
template <typename T>
struct Qr {
  Matrix<T> q;
  Matrix<T> r;
};

/// The matrix is `u` diag(`values`) `vh`. The k values fall, and `u` and `vh` are isometries whatever the rank.
template <typename T>
struct Svd {
  Matrix<T> u;
  std::vector<double> values;
  Matrix<T> vh;
};

/// The values rise, and column j of `vectors` belongs to value j.
template <typename T>
struct HermitianEigen {
  std::vector<double> values;
  Matrix<T> vectors;
};

/// The values rise by real part. Column j of `vectors` is the right eigenvector of value j, with length 1.
struct GeneralEigen {
  std::vector<Complex> values;
  Matrix<Complex> vectors;
};

template <typename T>
Qr<T> qr(View<const T> matrix, Settings settings = {});

template <typename T>
Svd<T> svd(View<const T> matrix, Settings settings = {});

/// Solves the Hermitian part of `matrix`, so rounding errors that spoil its symmetry do no harm.
template <typename T>
HermitianEigen<T> hermitianEigen(View<const T> matrix, Settings settings = {});

template <typename T>
GeneralEigen generalEigen(View<const T> matrix, Settings settings = {});

}  // namespace ketwork::linalg
