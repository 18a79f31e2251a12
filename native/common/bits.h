#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace ketwork {

/// A set of bit positions, such as qubits.
using Mask = uint64_t;

constexpr Mask bitAt(int position) {
  return Mask{1} << position;
}

/// Positions 0 to `count` - 1, for a count under 64.
constexpr Mask lowBits(int count) {
  return bitAt(count) - 1;
}

constexpr Mask lowestBit(Mask mask) {
  return mask & (~mask + 1);
}

constexpr bool hasBit(Mask mask, int position) {
  return ((mask >> position) & 1) != 0;
}

constexpr bool isSubset(Mask part, Mask whole) {
  return (part & ~whole) == 0;
}

constexpr bool hasOddParity(Mask mask) {
  return (std::popcount(mask) & 1) != 0;
}

/// The subset of `mask` that follows `subset` in rising order; 0 after the last.
constexpr Mask nextSubset(Mask subset, Mask mask) {
  return (subset - mask) & mask;
}

/// Moves the low bits of `value` to the positions in `mask`: 0b11 into 0b1010 is 0b1010.
constexpr Mask depositBits(uint64_t value, Mask mask) {
  Mask result = 0;
  for (; mask != 0 && value != 0; mask &= mask - 1, value >>= 1) {
    if ((value & 1) != 0) result |= lowestBit(mask);
  }
  return result;
}

/// The inverse of `depositBits`.
constexpr uint64_t extractBits(Mask value, Mask mask) {
  uint64_t result = 0;
  for (int position = 0; mask != 0; mask &= mask - 1, ++position) {
    if ((value & lowestBit(mask)) != 0) result |= bitAt(position);
  }
  return result;
}

/// Bit `n` of the result is bit `positions[n]` of `value`.
inline uint64_t gatherBits(Mask value, std::span<const int> positions) {
  uint64_t result = 0;
  for (size_t n = 0; n < positions.size(); ++n) result |= ((value >> positions[n]) & 1) << n;
  return result;
}

/// The inverse of `gatherBits`.
inline Mask scatterBits(uint64_t value, std::span<const int> positions) {
  Mask result = 0;
  for (size_t n = 0; n < positions.size(); ++n) result |= ((value >> n) & 1) << positions[n];
  return result;
}

inline Mask maskOf(std::span<const int> positions) {
  return scatterBits(~uint64_t{0}, positions);
}

/// In rising order.
inline std::vector<int> positionsOf(Mask mask) {
  std::vector<int> positions;
  positions.reserve(std::popcount(mask));
  for (; mask != 0; mask &= mask - 1) positions.push_back(std::countr_zero(mask));
  return positions;
}

}  // namespace ketwork
