#pragma once

#include <cstdint>
#include <vector>

#include "statevector/cuda/amplitude.h"
#include "statevector/plan/pass.h"

// A pass in the form that the tile kernel runs. A block has one tile in shared memory. In each step its threads share
// the tile out anew, each taking a group of amplitudes into registers.
namespace ketwork::statevector::gpu {

/// A tile is 32 KiB, so that several blocks share a multiprocessor and one computes while another loads. It takes 256
/// threads, and is made of runs of at least one 128-byte line.
template <typename Real>
constexpr Geometry kGeometry =
    sizeof(Real) == 4 ? Geometry{.laneQubits = 0, .registerQubits = 4, .contiguousQubits = 4, .tileQubits = 12}
                      : Geometry{.laneQubits = 0, .registerQubits = 3, .contiguousQubits = 3, .tileQubits = 11};

template <typename Real>
constexpr int kGroupSize = 1 << kGeometry<Real>.registerQubits;

constexpr unsigned kTileThreads = 256;
constexpr int kLargestGroup = 16;

/// A function of a place in the tile that is linear over XOR, tabulated: its value is that of the thread XOR that of
/// the register.
struct TileMap {
  uint32_t ofRegister[kLargestGroup];
  uint32_t ofLowNibble[16];
  uint32_t ofHighNibble[16];

  __device__ uint32_t ofThread(unsigned thread) const { return ofLowNibble[thread % 16] ^ ofHighNibble[thread / 16]; }
};

/// One `PhaseTable`. The tile's qubits give the low bits of an index into it.
struct TileTable {
  TileMap index;
  Mask outerQubits;
  uint32_t outerStride;
  uint32_t firstEntry;
};

/// A selector has an amplitude's row in its low bits, and the values of the tile's controls above those.
constexpr int kRowBits = 5;

template <typename Real>
struct TileStep {
  enum class Kind : uint32_t {
    /// `count` tables from `firstTable`, then shears on the first `numShears` registers.
    stage,
    /// A row-major matrix at `firstEntry`, on the first register qubit.
    oneTarget,
    /// The same, on the first two.
    twoTargets,
    /// Each row has `count` terms: an entry from `firstEntry`, and from `firstFlip` what to XOR into its own slot to
    /// find the amplitude that the entry multiplies.
    sparse,
  };

  Kind kind;
  uint32_t count;
  uint32_t firstTable;
  uint32_t firstEntry;
  uint32_t firstFlip;
  uint32_t numShears;
  Real tangents[kGeometry<Real>.registerQubits];
  /// Where in shared memory each amplitude is.
  TileMap slots;
  TileMap selector;
  uint32_t controlValues;
  Controls outerControls;
  /// The parity of these outer qubits flips the lowest bit of the row.
  Mask outerSigns;
};

/// How a tile moves between memory and shared memory: neighbouring threads take neighbouring amplitudes.
struct TileShape {
  Mask threadQubits;
  Mask outerQubits;
  Mask registerOffsets[kLargestGroup];
  TileMap slots;
};

template <typename Real>
struct TileProgram {
  TileShape shape;
  std::vector<TileStep<Real>> steps;
  std::vector<TileTable> tables;
  std::vector<Amplitude<Real>> entries;
  std::vector<uint32_t> flips;
};

template <typename Real>
TileProgram<Real> compileTileProgram(const Pass& pass);

}  // namespace ketwork::statevector::gpu
