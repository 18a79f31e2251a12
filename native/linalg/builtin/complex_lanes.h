#pragma once

// Arithmetic on registers of doubles or of interleaved complex numbers, for files that are compiled for each SIMD
// level.

#include "common/lanes.h"
#include "linalg/matrix.h"

namespace ketwork::linalg::KETWORK_SIMD {

using namespace ketwork::KETWORK_SIMD;

using Doubles = Lanes<double>;
constexpr size_t kLanes = kLaneCount<double>;

/// Turns each complex number (re, im) into (im, re).
[[gnu::always_inline]] inline Doubles swapParts(Doubles lanes) {
  Doubles swapped;
#pragma GCC unroll 8
  for (size_t lane = 0; lane < kLanes; ++lane) swapped[lane] = lanes[lane ^ 1];
  return swapped;
}

/// -1 for each real part, and 1 for each imaginary part.
[[gnu::always_inline]] inline Doubles partSigns() {
  Doubles signs;
#pragma GCC unroll 8
  for (size_t lane = 0; lane < kLanes; ++lane) signs[lane] = lane % 2 == 0 ? -1 : 1;
  return signs;
}

/// A number to multiply registers by.
template <typename T>
class Factor {
 public:
  explicit Factor(T value) : real_(std::real(value)), imaginary_(std::imag(value) * partSigns()) {}

  /// sum + this x.
  [[gnu::always_inline]] Doubles addTimes(Doubles sum, Doubles x) const {
    sum += real_ * x;
    if constexpr (kIsComplex<T>) sum += imaginary_ * swapParts(x);
    return sum;
  }

 private:
  double real_;
  Doubles imaginary_;
};

/// The sum of conj(x) y.
template <typename T>
class DotSum {
 public:
  [[gnu::always_inline]] void add(Doubles x, Doubles y) {
    straight_ += x * y;
    if constexpr (kIsComplex<T>) crossed_ += swapParts(x) * y;
  }

  T total() const {
    if constexpr (kIsComplex<T>) {
      return {sumOfLanes(straight_), sumOfLanes(crossed_ * partSigns())};
    } else {
      return sumOfLanes(straight_);
    }
  }

 private:
  Doubles straight_{};
  Doubles crossed_{};
};

}  // namespace ketwork::linalg::KETWORK_SIMD
