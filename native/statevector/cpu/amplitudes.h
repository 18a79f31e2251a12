#pragma once

#include <algorithm>
#include <complex>
#include <cstdint>
#include <vector>

#include "common/bits.h"
#include "common/memory.h"

namespace ketwork::statevector {

/// Eight cache lines: the run in which amplitudes move between memory and a tile.
constexpr size_t kChunkBytes = 512;

template <typename Real>
constexpr int kChunkQubits = std::countr_zero(kChunkBytes / sizeof(std::complex<Real>));

/// A state's memory, with a record of where it is known to be zero. Those parts are neither read nor written, so they
/// take no time and no pages.
template <typename Real>
struct Amplitudes {
  static constexpr size_t kChunkSize = size_t{1} << kChunkQubits<Real>;
  static constexpr size_t kStretchSize = kHugePage / sizeof(std::complex<Real>);

  /// All zero. A state smaller than a chunk is padded to one.
  explicit Amplitudes(int qubits)
      : numQubits(std::max(qubits, kChunkQubits<Real>)),
        buffer(sizeof(std::complex<Real>) << numQubits),
        occupied(size() / kChunkSize) {}

  size_t size() const { return size_t{1} << numQubits; }
  std::complex<Real>* data() const { return buffer.as<std::complex<Real>>(); }

  /// For a range of whole chunks.
  bool isZero(size_t start, size_t count) const {
    const uint8_t* flags = &occupied[start / kChunkSize];
    return std::all_of(flags, flags + count / kChunkSize, [](uint8_t flag) { return flag == 0; });
  }

  /// Calls `visit(chunk)` for each chunk that `touched` allows to hold something.
  template <typename Visit>
  void forEachReachableChunk(Visit visit) const {
    const Mask chunkBits = touched >> kChunkQubits<Real>;
    Mask chunk = 0;
    do {
      visit(chunk);
    } while ((chunk = nextSubset(chunk, chunkBits)) != 0);
  }

  /// The numbers of the huge pages that hold something. A state that fills none has none.
  std::vector<size_t> occupiedStretches() const {
    std::vector<size_t> stretches;
    if (size() < kStretchSize) return stretches;
    Mask stretch = 0;
    do {
      if (!isZero(stretch * kStretchSize, kStretchSize)) stretches.push_back(stretch);
    } while ((stretch = nextSubset(stretch, touched / kStretchSize)) != 0);
    return stretches;
  }

  /// To be called before writing at indices that are `base` outside `varying`.
  void occupy(Mask base, Mask varying) {
    touched |= base | varying;
    const Mask chunkBits = varying >> kChunkQubits<Real>;
    Mask chunk = 0;
    do {
      occupied[base >> kChunkQubits<Real> | chunk] = 1;
    } while ((chunk = nextSubset(chunk, chunkBits)) != 0);
  }

  int numQubits;
  ZeroedBuffer buffer;
  /// A chunk whose flag is 0 holds only zeros.
  std::vector<uint8_t> occupied;
  /// An amplitude is zero if its index has a bit outside this mask. If it is empty, the state is a multiple of |0...0>.
  Mask touched = 0;
};

}  // namespace ketwork::statevector
