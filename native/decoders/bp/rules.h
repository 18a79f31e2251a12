#pragma once

// The arithmetic of belief propagation, written once for SIMD lanes and for CUDA threads. `Ops` supplies `Real`, the
// `Value` that holds one or more of them, and the functions that `ScalarOps` has.
//
// A check makes a summary of the messages that it got, from which its reply to each column is worked out by taking
// that column's own message out again.

#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "common/split_mix.h"

#ifdef __CUDACC__
#define KETWORK_BP_INLINE __host__ __device__ __forceinline__
#else
#define KETWORK_BP_INLINE inline __attribute__((always_inline))
#endif

namespace ketwork::decoders {

/// Beliefs and replies are log-likelihood ratios. A message is one too, and is scaled when it is sent, so that no
/// compiler can fuse the product with a sum: every device then rounds alike, and breaks ties alike.
template <typename Ops>
struct MinSum {
  using Real = typename Ops::Real;
  using Value = typename Ops::Value;

  /// Caps every reply, so that beliefs stay finite, on a check with one column too.
  static constexpr Real kCertain = 1e4;
  /// The belief that favours neither side.
  static constexpr Real kEven = 0;

  /// The two smallest magnitudes, and in the sign of `signs` the product of all the signs.
  struct Tally {
    Value least;
    Value second;
    Value signs;
  };

  struct Summary {
    /// The XOR of the two magnitudes, with the sign.
    Value first;
    Value second;
  };

  /// `sign` is -1 for a check that fired, and otherwise 1.
  static KETWORK_BP_INLINE Tally empty(Value sign) { return {Ops::all(kCertain), Ops::all(kCertain), sign}; }

  static KETWORK_BP_INLINE void absorb(Tally& tally, Value message) {
    absorbMagnitude(tally, Ops::abs(message));
    tally.signs = Ops::xorBits(tally.signs, message);
  }

  /// The same as one after the other, in fewer steps.
  static KETWORK_BP_INLINE void absorb(Tally& tally, Value one, Value other) {
    tally.second = Ops::min(tally.second, Ops::largerMagnitude(one, other));
    absorbMagnitude(tally, Ops::smallerMagnitude(one, other));
    tally.signs = Ops::xorBits(tally.signs, Ops::xorBits(one, other));
  }

  static KETWORK_BP_INLINE void absorbMagnitude(Tally& tally, Value magnitude) {
    tally.second = Ops::min(tally.second, Ops::max(tally.least, magnitude));
    tally.least = Ops::min(tally.least, magnitude);
  }

  static KETWORK_BP_INLINE Summary close(Tally tally) {
    return {Ops::flipBy(Ops::xorBits(tally.least, tally.second), tally.signs), tally.second};
  }

  /// A message capped by the second magnitude has one of the two. XOR with both gives the other, and the right sign.
  static KETWORK_BP_INLINE Value reply(const Summary& closed, Value message) {
    return Ops::xorBits(closed.first, Ops::cap(message, closed.second));
  }

  static KETWORK_BP_INLINE Value combine(Value belief, Value reply) { return belief + reply; }
  static KETWORK_BP_INLINE Value bound(Value belief) { return belief; }
  static KETWORK_BP_INLINE Value message(Value belief, Value reply, Real scale) { return (belief - reply) * scale; }
};

/// Beliefs and replies are likelihood ratios, and a message is tanh(log(ratio) / 2), so no exp or log is ever taken.
template <typename Ops>
struct SumProduct {
  using Real = typename Ops::Real;
  using Value = typename Ops::Value;

  static constexpr bool kIsSingle = sizeof(Real) == 4;
  static constexpr Real kEven = 1;
  static constexpr Real kLargest = kIsSingle ? 1e30 : 1e290;
  /// A message is divided out of a product again, so it is never quite zero.
  static constexpr Real kFaintest = kIsSingle ? 1e-9 : 1e-18;
  /// Keeps a product below each of its factors, and so every reply finite.
  static constexpr Real kNearlyOne = kIsSingle ? 1 - 0x1p-22 : 1 - 0x1p-51;

  /// The product of the messages.
  struct Summary {
    Value first;
  };
  using Tally = Summary;

  static KETWORK_BP_INLINE Summary empty(Value sign) { return {sign * kNearlyOne}; }
  static KETWORK_BP_INLINE void absorb(Summary& summary, Value message) { summary.first *= message; }
  static KETWORK_BP_INLINE void absorb(Summary& summary, Value one, Value other) { summary.first *= one * other; }
  static KETWORK_BP_INLINE Summary close(Summary summary) { return summary; }

  static KETWORK_BP_INLINE Value reply(const Summary& summary, Value message) {
    return (message + summary.first) / (message - summary.first);
  }

  static KETWORK_BP_INLINE Value combine(Value belief, Value reply) { return belief * reply; }

  static KETWORK_BP_INLINE Value bound(Value belief) {
    return Ops::min(Ops::max(belief, Ops::all(1 / kLargest)), Ops::all(kLargest));
  }

  static KETWORK_BP_INLINE Value message(Value belief, Value reply, Real /*scale*/) {
    const Value tanh = (belief - reply) / (belief + reply);
    return Ops::abs(tanh) < kFaintest ? Ops::all(kFaintest) : tanh;
  }
};

template <typename Scalar>
struct ScalarOps {
  using Real = Scalar;
  using Value = Scalar;

  static KETWORK_BP_INLINE Value all(Real value) { return value; }
  static KETWORK_BP_INLINE Value abs(Value value) { return std::fabs(value); }
  static KETWORK_BP_INLINE Value min(Value a, Value b) { return a < b ? a : b; }
  static KETWORK_BP_INLINE Value max(Value a, Value b) { return a > b ? a : b; }
  static KETWORK_BP_INLINE Value flipBy(Value value, Value sign) { return std::signbit(sign) ? -value : value; }
  static KETWORK_BP_INLINE Value largerMagnitude(Value a, Value b) { return max(abs(a), abs(b)); }
  static KETWORK_BP_INLINE Value smallerMagnitude(Value a, Value b) { return min(abs(a), abs(b)); }
  /// The smaller magnitude, with the sign of `value`. The limit is not negative.
  static KETWORK_BP_INLINE Value cap(Value value, Value limit) { return flipBy(min(abs(value), limit), value); }

  static KETWORK_BP_INLINE Value xorBits(Value a, Value b) {
    std::conditional_t<sizeof(Real) == 4, uint32_t, uint64_t> bits[2];
    std::memcpy(&bits[0], &a, sizeof a);
    std::memcpy(&bits[1], &b, sizeof b);
    bits[0] ^= bits[1];
    std::memcpy(&a, &bits[0], sizeof a);
    return a;
  }
};

/// Plain belief propagation is one leg with no memory. Relay-BP (arXiv:2506.01779) runs leg after leg: each starts
/// its messages afresh, and mixes a column's prior with its last belief by a strength drawn for that leg and column.
struct Schedule {
  uint32_t firstLegIterations = 30;
  uint32_t legIterations = 0;
  uint32_t legs = 1;
  /// Stops after this many legs have converged, and keeps the lightest of their answers.
  uint32_t solutions = 1;
  bool hasMemory = false;
  double firstStrength = 0;
  double lowestStrength = 0;
  double highestStrength = 0;
  uint64_t seed = 0;

  KETWORK_BP_INLINE uint32_t iterationsOf(uint32_t leg) const { return leg == 0 ? firstLegIterations : legIterations; }

  /// A hash (SplitMix64) and not a stream, so that every shot sees the same strengths with no table of them.
  KETWORK_BP_INLINE double strength(uint32_t leg, uint32_t column) const {
    if (leg == 0) return firstStrength;
    const uint64_t bits = scramble(seed + ((uint64_t{leg} << 32) + column) * kGoldenRatio);
    return lowestStrength + (highestStrength - lowestStrength) * 0x1p-31 * static_cast<int32_t>(bits >> 33);
  }
};

/// The prior that a column starts an iteration from. The cap matters where a strength over 1 makes beliefs diverge.
template <typename Ops, typename Value>
KETWORK_BP_INLINE Value remember(Value prior, Value belief, Value strength) {
  return Ops::min(Ops::max(prior + strength * (belief - prior), Ops::all(-1e6)), Ops::all(1e6));
}

}  // namespace ketwork::decoders
