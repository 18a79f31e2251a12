#pragma once

#include "statevector/cpu/amplitudes.h"
#include "statevector/observable.h"

namespace ketwork::statevector {

/// There are at most 2^this tasks with partial sums of their own.
constexpr int kSliceQubits = 6;
/// A task has at least 2^this blocks, where there are that many.
constexpr int kFewestBlockQubits = 4;

/// Cuts the part of a state that can be nonzero into blocks, and deals runs of them out to slices.
struct Blocks {
  template <typename Real>
  Blocks(const Amplitudes<Real>& amplitudes, Mask fixedQubits = 0, int sliceQubits = kSliceQubits)
      : size(std::min(amplitudes.size(), size_t{1} << Observable::kBlockQubits)) {
    const Mask varying = amplitudes.touched & ~(size - 1) & ~fixedQubits;
    withinSlice = depositBits(lowBits(std::max(kFewestBlockQubits, std::popcount(varying) - sliceQubits)), varying);
    acrossSlices = varying & ~withinSlice;
  }

  size_t numSlices() const { return size_t{1} << std::popcount(acrossSlices); }
  size_t blocksInSlice() const { return size_t{1} << std::popcount(withinSlice); }

  /// Calls `visit(start)` for each block, in rising order.
  template <typename Visit>
  void forEachInSlice(size_t slice, Visit visit) const {
    const Mask base = depositBits(slice, acrossSlices);
    Mask start = 0;
    do {
      visit(base | start);
    } while ((start = nextSubset(start, withinSlice)) != 0);
  }

  /// Deals the blocks out another way: those that differ only on `together` are visited in a row, as far as a slice
  /// has room for them.
  template <typename Visit>
  void forEachInSlice(size_t slice, Mask together, Visit visit) const {
    const Mask varying = withinSlice | acrossSlices;
    const int numQubits = std::popcount(withinSlice);
    const Mask inner = depositBits(lowBits(numQubits), together & varying);
    const Mask outer = depositBits(lowBits(numQubits - std::popcount(inner)), varying & ~inner);
    const Mask base = depositBits(slice, varying & ~inner & ~outer);
    for (size_t n = 0; n < blocksInSlice(); ++n) {
      visit(base | depositBits(n, inner) | depositBits(n >> std::popcount(inner), outer));
    }
  }

  size_t size;
  Mask withinSlice;
  Mask acrossSlices;
};

}  // namespace ketwork::statevector
