#pragma once

// Kernels may call these too.

#include <cstddef>

namespace ketwork {

/// How many groups of `size` it takes to hold `count`.
constexpr size_t dividedUp(size_t count, size_t size) {
  return (count + size - 1) / size;
}

constexpr size_t roundedUp(size_t count, size_t multiple) {
  return dividedUp(count, multiple) * multiple;
}

constexpr size_t bytesForBits(size_t bits) {
  return dividedUp(bits, 8);
}

}  // namespace ketwork
