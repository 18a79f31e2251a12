#pragma once

#include <vector>

#include "statevector/sliced/ranks.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// How a state of some width is cut. From the lowest up, an index has the bits within a slice, which are local, and
/// then the global ones: those among the slices that take turns on a device, among this process's devices, and among
/// the ranks. A narrow state does not reach all the devices and ranks.
struct Partition {
  int numQubits;
  int localBits;
  int migrationBits;
  int deviceBits;
  /// For each global bit, how slow a transfer along it is, counting from 0.
  std::vector<int> levels;

  /// The index bits that do not leave this process.
  int ownBits() const { return localBits + migrationBits + deviceBits; }
};

/// Where the slices of states may live, and how they are worked on.
struct Slicing {
  Engine engine;
  Ranks ranks;
  /// A power of two of them. The CPU engine has one.
  std::vector<int> devices;
  /// The most that a state may take on each device, and beyond that in host memory.
  double deviceBytes;
  double hostBytes;
  /// The level of each bit of a device's place in `devices`, and then of each bit of a rank.
  std::vector<int> levels;
  int migrationLevel;
  /// Devices whose places differ only in this many low bits copy straight to each other.
  int peerBits;
  /// Holds what is on its way out and what is on its way in.
  size_t bufferBytes;
  /// 0 for the process's own number.
  int threads;
  bool fuses;
  /// `stateQubits` refers to the whole state.
  FusionLimits fusion;

  /// Throws `OUT_OF_MEMORY` if the state does not fit.
  Partition partitionFor(int64_t numQubits, Precision precision) const;
};

}  // namespace ketwork::statevector
