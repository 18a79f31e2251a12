#pragma once

#include <span>
#include <vector>

#include "statevector/sliced/slicing.h"

namespace ketwork::statevector {

/// A qubit at a global index bit and one at a local bit change places.
struct QubitSwap {
  int incoming;
  int outgoing;
};

/// Which index bit each qubit is at. It is the same on every rank.
struct Layout {
  explicit Layout(Partition cut) : partition(std::move(cut)), places(positionsOf(allQubits())) {}

  int numQubits() const { return partition.numQubits; }
  Mask allQubits() const { return lowBits(numQubits()); }
  Mask localBits() const { return lowBits(partition.localBits); }
  Mask localQubits() const;
  Mask globalQubits() const { return allQubits() & ~localQubits(); }
  /// For a global qubit.
  int levelOf(int qubit) const { return partition.levels[places[qubit] - partition.localBits]; }

  Mask bitsOf(Mask qubits) const { return scatterBits(qubits, places); }
  Controls bitsOf(Controls controls) const { return {bitsOf(controls.qubits), bitsOf(controls.values)}; }
  std::vector<int> placesOf(std::span<const int> qubits) const;
  Mask touchedBits() const { return bitsOf(touched); }

  void swap(std::span<const QubitSwap> swaps);

  /// How many amplitudes `swaps` would send from one slice to another, over all the slices.
  double trafficOf(std::span<const QubitSwap> swaps) const;

  /// Swaps that make `qubits` local, of which there are no more than local bits.
  std::vector<QubitSwap> swapsToLocalize(Mask qubits) const;

  /// The next swaps on the way to the global qubits that `goal` has; none when they are all in place.
  std::vector<QubitSwap> swapsToward(std::span<const int> goal) const;

  Partition partition;
  std::vector<int> places;
  /// Every other qubit is |0>. Amplitudes that are zero for that reason are neither worked on nor sent.
  Mask touched = 0;
};

}  // namespace ketwork::statevector
