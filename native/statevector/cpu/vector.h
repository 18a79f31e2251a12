#pragma once

// SIMD registers of interleaved complex numbers, for files that are compiled once for each level.

#include <cstddef>
#include <cstdint>
#include <utility>

#include "common/simd.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace ketwork::statevector::KETWORK_SIMD {

template <typename Real>
struct VectorOf {
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores the attribute on an alias of a dependent type.
  typedef Real Type __attribute__((vector_size(kVectorBytes)));
};

/// Bit 0 of a slot's number tells real from imaginary; the further bits are the lane qubits.
template <typename Real>
using Vector = typename VectorOf<Real>::Type;

/// The amplitudes in a register.
template <typename Real>
constexpr size_t kLanes = kVectorBytes / (2 * sizeof(Real));

template <typename V>
constexpr int kSlots = sizeof(V) / sizeof(V{}[0]);

/// Calls `body` with each of 0 to `Count` - 1 as a constant, so that arrays it indexes stay in registers.
template <int Count, typename Body>
[[gnu::always_inline]] inline void unrolled(Body body) {
  [&]<int... Index>(std::integer_sequence<int, Index...>) __attribute__((always_inline)) {
    (body(std::integral_constant<int, Index>{}), ...);
  }
  (std::make_integer_sequence<int, Count>{});
}

template <typename V, int... Slot>
[[gnu::always_inline]] inline V shuffle(V vector) {
#ifdef __clang__
  return __builtin_shufflevector(vector, vector, Slot...);
#else
  return __builtin_shuffle(vector, decltype(vector < vector){Slot...});
#endif
}

/// Slot `n` of the result is slot `(n & Keep) ^ Flip` of `vector`.
template <int Keep, int Flip, typename V>
[[gnu::always_inline]] inline V rearrange(V vector) {
  return [&]<int... Slot>(std::integer_sequence<int, Slot...>) __attribute__((always_inline)) {
    return shuffle<V, ((Slot & Keep) ^ Flip) % kSlots<V>...>(vector);
  }
  (std::make_integer_sequence<int, kSlots<V>>{});
}

template <int Flip, typename V>
[[gnu::always_inline]] inline V flipSlots(V vector) {
  return rearrange<~0, Flip>(vector);
}

/// `flipSlots` by a mask that is known only at run time.
template <typename Real>
class SlotFlip {
 public:
  explicit SlotFlip(int mask) {
    constexpr int kWordsInSlot = sizeof(Real) / sizeof(int32_t);
    for (int word = 0; word < kSlots<Words>; ++word) sources_[word] = word;
    sources_ ^= mask * kWordsInSlot;
  }

  [[gnu::always_inline]] Vector<Real> operator()(Vector<Real> vector) const {
#if defined(__AVX512F__)
    return Vector<Real>(_mm512_maskz_permutexvar_ps(0xffff, __m512i(sources_), __m512(vector)));
#elif defined(__AVX2__)
    return Vector<Real>(_mm256_permutevar8x32_ps(__m256(vector), __m256i(sources_)));
#else
    auto words = Words(vector);
    if ((sources_[0] & 1) != 0) words = flipSlots<1>(words);
    if ((sources_[0] & 2) != 0) words = flipSlots<2>(words);
    return Vector<Real>(words);
#endif
  }

 private:
  using Words = Vector<int32_t>;
  Words sources_{};
};

template <typename Real>
[[gnu::always_inline]] inline Vector<Real> broadcast(Real value) {
  return value - Vector<Real>{};
}

/// -1 in the slots whose number has an odd number of the bits in `mask`, and +1 in the others.
template <typename Real>
inline Vector<Real> slotSigns(unsigned mask) {
  Vector<Real> signs{};
  for (int slot = 0; slot < kSlots<Vector<Real>>; ++slot) signs[slot] = __builtin_parity(slot & mask) != 0 ? -1 : 1;
  return signs;
}

/// `slotSigns` for every mask.
template <typename Real>
auto allSlotSigns() {
  struct {
    Vector<Real> byMask[kSlots<Vector<Real>>];
  } table;
  for (int mask = 0; mask < kSlots<Vector<Real>>; ++mask) table.byMask[mask] = slotSigns<Real>(mask);
  return table;
}

/// The complex product with `re` + i `im`, whose parts each fill both slots of a lane.
template <typename V>
[[gnu::always_inline]] inline V multiply(V vector, V re, V im) {
  const V crossed = flipSlots<1>(vector) * im;
  [[maybe_unused]] constexpr bool kSingle = sizeof(vector[0]) == sizeof(float);
#if defined(__AVX512F__)
  if constexpr (kSingle) return V(_mm512_fmaddsub_ps(__m512(vector), __m512(re), __m512(crossed)));
  return V(_mm512_fmaddsub_pd(__m512d(vector), __m512d(re), __m512d(crossed)));
#elif defined(__AVX2__)
  if constexpr (kSingle) return V(_mm256_fmaddsub_ps(__m256(vector), __m256(re), __m256(crossed)));
  return V(_mm256_fmaddsub_pd(__m256d(vector), __m256d(re), __m256d(crossed)));
#else
  if constexpr (kSingle) {
    return vector * re + crossed * V{-1, 1, -1, 1};
  } else {
    return vector * re + crossed * V{-1, 1};
  }
#endif
}

template <typename V>
[[gnu::always_inline]] inline auto sumOfSlots(V vector) {
  if constexpr (kSlots < V >> 8) vector += flipSlots<8>(vector);
  if constexpr (kSlots < V >> 4) vector += flipSlots<4>(vector);
  if constexpr (kSlots < V >> 2) vector += flipSlots<2>(vector);
  return vector[0] + vector[1];
}

/// A store that passes the caches by. Call `finishStreaming` before another thread reads it.
template <typename V>
[[gnu::always_inline]] inline void stream(V* destination, V vector) {
#if defined(__AVX512F__)
  _mm512_stream_ps(reinterpret_cast<float*>(destination), __m512(vector));
#elif defined(__AVX2__)
  _mm256_stream_ps(reinterpret_cast<float*>(destination), __m256(vector));
#elif defined(__x86_64__)
  _mm_stream_ps(reinterpret_cast<float*>(destination), __m128(vector));
#else
  *destination = vector;
#endif
}

inline void finishStreaming() {
#ifdef __x86_64__
  _mm_sfence();
#endif
}

}  // namespace ketwork::statevector::KETWORK_SIMD
