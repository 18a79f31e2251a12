#pragma once

#include <cstddef>
#include <cstdint>

#include "common/simd.h"

namespace ketwork::contraction {

/// A matrix whose rows are contiguous, and lie anywhere.
template <typename T>
struct Rows {
  T* data;
  const uint64_t* offsets;

  T* operator[](size_t row) const { return data + offsets[row]; }
};

/// A product with few rows or little depth, such as a gate on a large tensor.
template <typename T>
struct SkinnyProduct {
  /// Dense and row-major.
  const T* left;
  Rows<const T> right;
  Rows<T> target;
  size_t rows;
  size_t depth;
  size_t columns;
  bool accumulates;
};

/// Written out, because the operator's check for NaN is a call.
template <typename T>
[[gnu::always_inline]] inline T times(T a, T b) {
  if constexpr (requires { a.imag(); }) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  } else {
    return a * b;
  }
}

// clang-format off
KETWORK_DECLARE_SIMD(
  template <typename T>
  void skinnyKernel(const SkinnyProduct<T>& product);
)
// clang-format on

}  // namespace ketwork::contraction
