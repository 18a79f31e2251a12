#pragma once

// SplitMix64, whose output number n is `scramble(seed + n * kGoldenRatio)`. Kernels may call it too.

#include <cstdint>

namespace ketwork {

/// 2^64 divided by the golden ratio. Multiplying by it spreads neighbouring numbers over the high bits.
constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;

constexpr uint64_t scramble(uint64_t value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

}  // namespace ketwork
