#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "common/bits.h"

namespace ketwork::statevector {

/// Some of a state's amplitudes, in some order. Element `n` has the index `scatterBits(n, qubits) | fixed`.
struct View {
  std::vector<int> qubits;
  /// The value of every other qubit.
  Mask fixed = 0;
};

/// `scatterBits(n, qubits)` for every `n`.
std::vector<Mask> indexTable(std::span<const int> qubits);

/// Amplitudes in host memory.
struct HostArray {
  void* data;
  /// 8 or 16.
  size_t amplitudeBytes;

  /// Copies out `count` elements of a view, from element `start` on.
  void gather(const View& view, uint64_t start, uint64_t count, void* destination) const;
  void scatter(const View& view, uint64_t start, uint64_t count, const void* source) const;
};

}  // namespace ketwork::statevector
