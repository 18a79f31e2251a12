#pragma once

// For files that are compiled at each SIMD level.

#include <cstdint>
#include <cstring>

#include "common/random.h"
#include "common/simd.h"
#include "stabilizer/batch.h"

// No function here is called from another level, so how wide vectors are passed does not matter.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace ketwork::stabilizer::KETWORK_SIMD {

/// One bit for each shot of a batch.
using Word = uint64_t __attribute__((vector_size(kBatchRowBytes)));
constexpr int kLanes = sizeof(Word) / sizeof(uint64_t);

/// Eight xoshiro256++ generators side by side, and the rare events that are drawn from them.
class WideRandom {
 public:
  explicit WideRandom(uint64_t seed) {
    for (int word = 0; word < 4; ++word) {
      for (int lane = 0; lane < kLanes; ++lane) state_[word][lane] = deriveSeed(seed, word * kLanes + lane);
    }
  }

  Word word() {
    const Word result = rotate<23>(state_[0] + state_[3]) + state_[0];
    const Word shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotate<45>(state_[3]);
    return result;
  }

  /// Calls `visit(trial, randomBits)` for the successes among `trials`. It skips from one to the next, since the gaps
  /// are geometric: the floor of an exponential times `gapScale`.
  template <typename Visit>
  void forEachSuccess(double gapScale, int64_t trials, Visit visit) {
    constexpr double kLongestGap = 0x1p62;
    uint32_t next = next_;
    for (int64_t trial = 0;; ++trial) {
      if (next == kStock) [[unlikely]] {
        restock();
        next = 0;
      }
      const double gap = exponentials_[next] * gapScale;
      const uint32_t bits = bits_[next++];
      trial += static_cast<int64_t>(gap < kLongestGap ? gap : kLongestGap);
      if (trial >= trials) break;
      visit(static_cast<uint64_t>(trial), bits);
    }
    next_ = next;
  }

 private:
  using Doubles = double __attribute__((vector_size(sizeof(Word))));
  static constexpr uint32_t kStock = 256;

  template <int kBits>
  static Word rotate(const Word& value) {
    return (value << kBits) | (value >> (64 - kBits));
  }

  /// -log(u) for u uniform in (0, 1], to about 1e-14: with u = 2^e m, log m = 2 atanh((m - 1) / (m + 1)).
  static Doubles exponential(const Word& bits) {
    constexpr uint64_t kOne = 0x3ff0000000000000;
    constexpr uint64_t kRootHalf = 0x3fe6a09e667f3bcd;
    constexpr uint64_t kTwoTo52 = 0x4330000000000000;
    constexpr uint64_t kFraction = (uint64_t{1} << 52) - 1;
    const Doubles uniform = 2.0 - reinterpret_cast<Doubles>((bits >> 12) | kOne);
    const Word centred = reinterpret_cast<Word>(uniform) + (kOne - kRootHalf);
    const Doubles exponent = reinterpret_cast<Doubles>((centred >> 52) | kTwoTo52) - (0x1p52 + 1023);
    const Doubles mantissa = reinterpret_cast<Doubles>((centred & kFraction) + kRootHalf);
    const Doubles ratio = (mantissa - 1.0) / (mantissa + 1.0);
    const Doubles square = ratio * ratio;
    Doubles series = square * (2.0 / 15) + 2.0 / 13;
    for (int power = 11; power > 0; power -= 2) series = series * square + 2.0 / power;
    return exponent * -0.6931471805599453 - ratio * series;
  }

  __attribute__((noinline)) void restock() {
    for (uint32_t at = 0; at < kStock; at += kLanes) {
      const Doubles drawn = exponential(word());
      std::memcpy(exponentials_ + at, &drawn, sizeof drawn);
    }
    for (uint32_t at = 0; at < kStock; at += 2 * kLanes) {
      const Word drawn = word();
      std::memcpy(bits_ + at, &drawn, sizeof drawn);
    }
  }

  Word state_[4];
  double exponentials_[kStock];
  uint32_t bits_[kStock];
  uint32_t next_ = kStock;
};

}  // namespace ketwork::stabilizer::KETWORK_SIMD
