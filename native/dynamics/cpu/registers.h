#pragma once

// What the kernels do with SIMD registers, for files that are compiled once for each level.

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "common/lanes.h"

namespace ketwork::dynamics::KETWORK_SIMD {

template <typename Real>
struct Registers {
  using Index = std::conditional_t<sizeof(Real) == 4, int32_t, int64_t>;
  using Values = ketwork::KETWORK_SIMD::Lanes<Real>;
  using Picks = ketwork::KETWORK_SIMD::Lanes<Index>;
  static constexpr size_t kCount = ketwork::KETWORK_SIMD::kLaneCount<Real>;

  static Values load(const void* from) { return ketwork::KETWORK_SIMD::loadLanes(static_cast<const Real*>(from)); }
  static Picks loadPicks(const void* from) { return ketwork::KETWORK_SIMD::loadLanes(static_cast<const Index*>(from)); }
  static void store(Real* to, Values values) { ketwork::KETWORK_SIMD::storeLanes(to, values); }

  static Values permute(Values values, Picks picks) {
#ifdef __clang__
    Values result;
    for (size_t lane = 0; lane < kCount; ++lane) result[lane] = values[picks[lane]];
    return result;
#else
    return __builtin_shuffle(values, picks);
#endif
  }

  /// Interleaves the lower (`Half` 0) or upper halves of two registers.
  template <size_t Half, size_t... Lane>
  static Values zip(Values a, Values b, std::index_sequence<Lane...> /*lanes*/) {
#ifdef __clang__
    return __builtin_shufflevector(a, b, (Half * kCount / 2 + Lane / 2 + Lane % 2 * kCount)...);
#else
    return __builtin_shuffle(a, b, Picks{(Half * kCount / 2 + Lane / 2 + Lane % 2 * kCount)...});
#endif
  }

  static Values max(Values a, Values b) {
    return a > b ? a : b;
  }
  static Values abs(Values values) {
    return max(values, -values);
  }

  static double sum(Values values) {
    double total = 0;
    for (size_t lane = 0; lane < kCount; ++lane) total += values[lane];
    return total;
  }
};

}  // namespace ketwork::dynamics::KETWORK_SIMD
