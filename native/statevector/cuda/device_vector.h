#pragma once

#include "statevector/cuda/amplitude.h"
#include "statevector/cuda/workspace.h"

namespace ketwork::statevector::gpu {

/// The lanes of a warp. A smaller state is padded with zeros to this many qubits.
constexpr int kWarpQubits = 5;

/// A state as the kernels see it.
template <typename Real>
struct DeviceVector {
  Workspace& workspace;
  Amplitude<Real>* data;
  /// An amplitude is zero if its index has a bit outside this mask, and kernels do not visit it.
  Mask touched;

  /// `touched`, widened so that a warp reads one run of memory.
  Mask visited() const { return touched | lowBits(kWarpQubits); }
};

/// How many indices are made of the bits in `mask`.
constexpr uint64_t countIndices(Mask mask) {
  return bitAt(std::popcount(mask));
}

}  // namespace ketwork::statevector::gpu
