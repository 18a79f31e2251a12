#pragma once

#include <cstdint>
#include <type_traits>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include "common/simd.h"

namespace ketwork::decoders::KETWORK_SIMD {

/// The `Ops` of rules.h, on a whole register.
template <typename Scalar>
struct LaneOps {
  using Real = Scalar;
  using Integer = std::conditional_t<sizeof(Real) == 4, int32_t, int64_t>;
  using Value __attribute__((vector_size(kVectorBytes))) = Real;
  using Bits __attribute__((vector_size(kVectorBytes))) = Integer;

  static constexpr int kLanes = kVectorBytes / sizeof(Real);

  static Value all(Real value) { return value - Value{}; }
  static Value abs(Value value) { return Value(Bits(value) & ~Bits(all(-0.0))); }
  static Value xorBits(Value a, Value b) { return Value(Bits(a) ^ Bits(b)); }
  static Value min(Value a, Value b) { return a < b ? a : b; }
  static Value max(Value a, Value b) { return a > b ? a : b; }

#if defined(__AVX512DQ__)
  static Value flipBy(Value value, Value sign) {
    constexpr int kFirstXorBothOthers = 0x78;
    return Value(_mm512_ternarylogic_epi64(__m512i(value), __m512i(sign), __m512i(all(-0.0)), kFirstXorBothOthers));
  }
  static Value largerMagnitude(Value a, Value b) {
    return range<0b1011>(a, b);
  }
  static Value smallerMagnitude(Value a, Value b) {
    return range<0b1010>(a, b);
  }
  static Value cap(Value value, Value limit) {
    return range<0b0010>(value, limit);
  }

  template <int kControl>
  static Value range(Value a, Value b) {
    if constexpr (sizeof(Real) == 4) return _mm512_range_ps(a, b, kControl);
    if constexpr (sizeof(Real) == 8) return _mm512_range_pd(a, b, kControl);
  }
#else
  static Value flipBy(Value value, Value sign) {
    return Value(Bits(value) ^ (Bits(sign) & Bits(all(-0.0))));
  }
  static Value largerMagnitude(Value a, Value b) {
    return max(abs(a), abs(b));
  }
  static Value smallerMagnitude(Value a, Value b) {
    return min(abs(a), abs(b));
  }
  static Value cap(Value value, Value limit) {
    return flipBy(min(abs(value), limit), value);
  }
#endif

  /// A bit for each lane in which `value` is below `limit`.
  static uint32_t below(Value value, Value limit) {
#if defined(__AVX512F__)
    if constexpr (sizeof(Real) == 4) return _mm512_cmp_ps_mask(value, limit, _CMP_LT_OQ);
    if constexpr (sizeof(Real) == 8) return _mm512_cmp_pd_mask(value, limit, _CMP_LT_OQ);
#elif defined(__AVX2__)
    if constexpr (sizeof(Real) == 4) return _mm256_movemask_ps(Value(value < limit));
    if constexpr (sizeof(Real) == 8) return _mm256_movemask_pd(Value(value < limit));
#else
    uint32_t lanes = 0;
    for (int lane = 0; lane < kLanes; ++lane) lanes |= static_cast<uint32_t>(value[lane] < limit[lane]) << lane;
    return lanes;
#endif
  }
};

}  // namespace ketwork::decoders::KETWORK_SIMD
