#pragma once

// SIMD loops over contiguous vectors of double or Complex, on the caller's thread.

#include <cstddef>

#include "linalg/builtin/kernels.h"

namespace ketwork::linalg {

/// The sum of conj(x) y.
template <typename T>
T dot(const T* x, const T* y, size_t count) {
  return KETWORK_PICK_SIMD(dotKernel<T>)(x, y, count);
}

/// y += factor x.
template <typename T>
void addScaled(T* y, std::type_identity_t<T> factor, const T* x, size_t count) {
  KETWORK_PICK_SIMD(addScaledKernel<T>)(y, factor, x, count);
}

}  // namespace ketwork::linalg
