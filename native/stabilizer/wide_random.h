#pragma once

// For files that are compiled at each SIMD level.

#include <cstdint>
#include <cstring>

#include "common/random.h"
#include "stabilizer/wide_word.h"

namespace ketwork::stabilizer::KETWORK_SIMD {

/// A xoshiro256++ generator in each lane of a register.
class PartGenerator {
 public:
  /// Takes its own lanes of a word, so that a seed means the same at every SIMD level.
  void seed(uint64_t seed, int part) {
    for (int index = 0; index < 4; ++index) {
      for (int lane = 0; lane < kPartLanes; ++lane) {
        state_[index][lane] = deriveSeed(seed, index * kLanes + part * kPartLanes + lane);
      }
    }
  }

  Part next() {
    const Part result = rotate<23>(state_[0] + state_[3]) + state_[0];
    const Part shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotate<45>(state_[3]);
    return result;
  }

 private:
  template <int kBits>
  static Part rotate(Part value) {
    return (value << kBits) | (value >> (64 - kBits));
  }

  Part state_[4];
};

/// Random words, and the rare events that are drawn from them.
class WideRandom {
 public:
  explicit WideRandom(uint64_t seed) {
    for (int part = 0; part < kParts; ++part) generators_[part].seed(seed, part);
  }

  Word word() {
    return Word::byParts([&](int part) { return generators_[part].next(); });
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
  using Doubles = double __attribute__((vector_size(sizeof(Part))));
  static constexpr uint32_t kStock = 256;

  /// -log(u) for u uniform in (0, 1], to about 1e-14: with u = 2^e m, log m = 2 atanh((m - 1) / (m + 1)).
  static Doubles exponential(Part bits) {
    constexpr uint64_t kOne = 0x3ff0000000000000;
    constexpr uint64_t kRootHalf = 0x3fe6a09e667f3bcd;
    constexpr uint64_t kTwoTo52 = 0x4330000000000000;
    constexpr uint64_t kFraction = (uint64_t{1} << 52) - 1;
    const Doubles uniform = 2.0 - reinterpret_cast<Doubles>((bits >> 12) | kOne);
    const Part centred = reinterpret_cast<Part>(uniform) + (kOne - kRootHalf);
    const Doubles exponent = reinterpret_cast<Doubles>((centred >> 52) | kTwoTo52) - (0x1p52 + 1023);
    const Doubles mantissa = reinterpret_cast<Doubles>((centred & kFraction) + kRootHalf);
    const Doubles ratio = (mantissa - 1.0) / (mantissa + 1.0);
    const Doubles square = ratio * ratio;
    Doubles series = square * (2.0 / 15) + 2.0 / 13;
    for (int power = 11; power > 0; power -= 2) series = series * square + 2.0 / power;
    return exponent * -0.6931471805599453 - ratio * series;
  }

  __attribute__((noinline)) void restock() {
    for (int part = 0; part < kParts; ++part) {
      // A copy can stay in registers, where a member would be read again after every store.
      PartGenerator generator = generators_[part];
      for (uint32_t at = part * kPartLanes; at < kStock; at += kLanes) {
        const Doubles drawn = exponential(generator.next());
        std::memcpy(exponentials_ + at, &drawn, sizeof drawn);
      }
      for (uint32_t at = 2 * part * kPartLanes; at < kStock; at += 2 * kLanes) {
        const Part drawn = generator.next();
        std::memcpy(bits_ + at, &drawn, sizeof drawn);
      }
      generators_[part] = generator;
    }
  }

  PartGenerator generators_[kParts];
  double exponentials_[kStock];
  uint32_t bits_[kStock];
  uint32_t next_ = kStock;
};

}  // namespace ketwork::stabilizer::KETWORK_SIMD
