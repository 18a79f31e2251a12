#pragma once

#include <optional>

#include "linalg/linalg.h"
#include "linalg/system/library.h"

namespace ketwork::linalg {

/// False, with nothing done, for a layout that BLAS cannot express. `c` has contiguous rows.
template <typename T>
bool systemMultiply(const SystemLibrary& library, View<const T> a, View<const T> b, View<T> c, T alpha,
                    bool accumulate);

// These take what those of builtin/decompositions.h take. They give nothing if LAPACK fails, or if the matrix is too
// large for its integers.

template <typename T>
std::optional<Qr<T>> systemQr(const SystemLibrary& library, Matrix<T> columns);

template <typename T>
std::optional<Svd<T>> systemSvd(const SystemLibrary& library, Matrix<T> columns);

template <typename T>
std::optional<HermitianEigen<T>> systemHermitianEigen(const SystemLibrary& library, Matrix<T> columns);

std::optional<GeneralEigen> systemGeneralEigen(const SystemLibrary& library, Matrix<Complex> columns);

}  // namespace ketwork::linalg
