#pragma once

#include <cstddef>

#include "common/simd.h"
#include "linalg/matrix.h"

// The loops that are compiled for each SIMD level.
namespace ketwork::linalg {

/// A product works on this many real numbers along the summed index at a time.
constexpr size_t kDepthBlock = 256;
/// The width of the part of `b` that is packed at once. With `kDepthBlock` rows, it stays in the second-level cache.
constexpr size_t kWidthBlockBytes = 1536;
constexpr size_t kPackedBytes = kDepthBlock * kWidthBlockBytes;

// clang-format off
KETWORK_DECLARE_SIMD(
  /// Sets `c` to alpha a b, or adds that to it. `c` has contiguous rows, and `workspace` has `kPackedBytes`, aligned.
  template <typename T>
  void productKernel(View<const T> a, View<const T> b, View<T> c, T alpha, bool accumulate, void* workspace);

  template <typename T>
  T dotKernel(const T* x, const T* y, size_t count);

  template <typename T>
  void addScaledKernel(T* y, T factor, const T* x, size_t count);
)
// clang-format on

}  // namespace ketwork::linalg
