#pragma once

// One SIMD register of real numbers, for files that are compiled once for each level.

#include <cstddef>
#include <cstring>

#include "common/simd.h"

namespace ketwork::KETWORK_SIMD {

template <typename Real>
struct LanesOf {
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores the attribute on an alias of a dependent type.
  typedef Real Type __attribute__((vector_size(kVectorBytes)));
};

template <typename Real>
using Lanes = typename LanesOf<Real>::Type;

template <typename Real>
constexpr size_t kLaneCount = kVectorBytes / sizeof(Real);

/// `source` need not be aligned, here and below.
template <typename Real>
[[gnu::always_inline]] inline Lanes<Real> loadLanes(const Real* source) {
  Lanes<Real> lanes;
  std::memcpy(&lanes, source, sizeof lanes);
  return lanes;
}

template <typename Real>
[[gnu::always_inline]] inline void storeLanes(Real* target, Lanes<Real> lanes) {
  std::memcpy(target, &lanes, sizeof lanes);
}

/// Adds by halves, which is a shorter chain than lane by lane.
[[gnu::always_inline]] inline double sumOfLanes(Lanes<double> lanes) {
  double parts[kLaneCount<double>];
  std::memcpy(parts, &lanes, sizeof lanes);
#pragma GCC unroll 4
  for (size_t half = kLaneCount<double> / 2; half > 0; half /= 2) {
    for (size_t lane = 0; lane < half; ++lane) parts[lane] += parts[lane + half];
  }
  return parts[0];
}

}  // namespace ketwork::KETWORK_SIMD
