#pragma once

#include <bit>
#include <cstdint>

namespace ketwork {

/// A seed for stream number `stream` of `seed`. Neighbouring seeds and streams give unrelated results.
uint64_t deriveSeed(uint64_t seed, uint64_t stream);

/// xoshiro256++, with distributions of our own because the standard library's differ between platforms.
class Random {
 public:
  explicit Random(uint64_t seed);

  uint64_t bits() {
    const uint64_t result = std::rotl(state_[0] + state_[3], 23) + state_[0];
    const uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = std::rotl(state_[3], 45);
    return result;
  }

  /// In [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  double normal();

  /// Successes in `trials` tries, exactly distributed, in time logarithmic in `trials`.
  uint64_t binomial(uint64_t trials, double probability);

 private:
  /// For a shape of at least 1.
  double gamma(double shape);

  uint64_t state_[4];
};

}  // namespace ketwork
