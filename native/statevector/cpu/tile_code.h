#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "common/memory.h"
#include "statevector/gate.h"

// A pass, with every address and coefficient worked out for the SIMD kernels.
namespace ketwork::statevector {

constexpr int kMaxLaneQubits = 3;

/// Half of the registers hold amplitudes: sixteen with AVX-512, and eight otherwise.
constexpr int registerQubitsFor(size_t vectorBytes) {
  return vectorBytes == 64 ? 4 : 3;
}

/// Bytes into a tile's buffer or a table.
using Offset = uint32_t;

/// A step works on groups of registers. A register's address is its group's offset plus its own.
using GroupOffsets = std::vector<Offset>;

template <typename Real>
struct TableCode {
  /// Indexed, from the least significant bit, by lanes (if `perLane`), registers, other tile qubits and outer qubits.
  AlignedVector<std::complex<Real>> entries;
  bool perLane = false;
  GroupOffsets groups;
  Mask outerQubits = 0;
  Offset outerStride = 0;
};

template <typename Real>
struct StageCode {
  GroupOffsets groups;
  std::vector<Offset> registers;
  std::vector<TableCode<Real>> tables;
  /// For the first register qubits.
  std::vector<Real> registerTangents;
  /// Zero for a lane qubit that is not rotated.
  Real laneTangents[kMaxLaneQubits] = {};
};

/// Any matrix, as sums of real coefficients times registers with their slots flipped. Flipping slot bit 0 exchanges
/// real and imaginary parts, which is how complex entries act. Zero coefficients and unchanged rows are left out.
template <typename Real>
struct MatrixCode {
  struct Source {
    Offset offset;
    int slotFlip;
    bool operator==(const Source&) const = default;
  };

  struct Row {
    Offset offset;
    /// Its terms end here, and start where those of the row before end.
    uint32_t termsEnd;
  };

  Controls outerControls;
  GroupOffsets groups;
  std::vector<Source> sources;
  std::vector<Row> rows;
  std::vector<uint32_t> termSources;
  /// One register for each term.
  AlignedVector<Real> coefficients;
};

/// Each register of a pair becomes `stay` times itself, plus a sign times its `cross` times the other one, flipped.
template <typename Real>
struct PauliCode {
  struct Pair {
    Offset first;
    Offset second;
    Real sign;
  };

  Controls outerControls;
  Mask outerSigns = 0;
  int slotFlip = 0;
  std::vector<Pair> pairs;
  /// Three registers: `stay`, the first's `cross` and the second's.
  AlignedVector<Real> coefficients;
};

template <typename Real>
using StepCode = std::variant<StageCode<Real>, MatrixCode<Real>, PauliCode<Real>>;

template <typename Real>
struct TileCode {
  struct Chunk {
    /// Its number in the state, for the tile whose outer qubits are all 0.
    uint64_t number;
    Offset offset;
  };

  std::vector<Chunk> chunks;
  size_t bufferBytes = 0;
  /// Whether the state is too large to stay in cache until the next pass.
  bool bypassesCache = false;
  std::vector<StepCode<Real>> steps;
};

}  // namespace ketwork::statevector
