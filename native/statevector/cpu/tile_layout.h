#pragma once

#include <span>
#include <vector>

#include "statevector/cpu/tile_code.h"

namespace ketwork::statevector {

/// Every sum of a subset of `strides`; bit `n` of an index into the result says whether `strides[n]` is in it.
inline std::vector<Offset> subsetSums(std::span<const Offset> strides, Offset start = 0) {
  std::vector<Offset> sums(size_t{1} << strides.size());
  sums[0] = start;
  for (size_t bit = 0; bit < strides.size(); ++bit) {
    const size_t half = size_t{1} << bit;
    for (size_t index = 0; index < half; ++index) sums[half + index] = sums[index] + strides[bit];
  }
  return sums;
}

/// Where a tile's amplitudes lie in its buffer.
class TileLayout {
 public:
  TileLayout(Mask tile, int laneQubits, size_t amplitudeBytes) : tile_(tile), lanes_(lowBits(laneQubits)) {
    size_t stride = amplitudeBytes;
    for (const int qubit : positionsOf(tile)) {
      // A cache line of padding after every 4 KiB, and another after every 256 KiB. Without it, registers a power of
      // two apart would share a cache set and evict each other.
      strides_[qubit] = static_cast<Offset>(stride + (stride >> 12 << 6) + (stride >> 18 << 6));
      stride *= 2;
    }
  }

  Mask tile() const { return tile_; }
  Mask lanes() const { return lanes_; }
  /// The qubits of the tile that choose between registers.
  Mask vectorQubits() const { return tile_ & ~lanes_; }
  size_t slots() const { return 2 * (lanes_ + 1); }

  /// The offset of the amplitude whose index has just `qubits` set.
  Offset offsetOf(Mask qubits) const {
    Offset offset = 0;
    for (; qubits != 0; qubits &= qubits - 1) offset += strides_[std::countr_zero(qubits)];
    return offset;
  }

  /// The offsets for each value of `qubits`, the first the least significant, with the qubits in `fixed` set as well.
  std::vector<Offset> offsets(std::span<const int> qubits, Mask fixed = 0) const {
    std::vector<Offset> strides;
    strides.reserve(qubits.size());
    for (const int qubit : qubits) strides.push_back(strides_[qubit]);
    return subsetSums(strides, offsetOf(fixed));
  }

 private:
  Mask tile_;
  Mask lanes_;
  Offset strides_[kMaxQubits] = {};
};

}  // namespace ketwork::statevector
