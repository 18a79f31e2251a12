#pragma once

#include <span>
#include <variant>
#include <vector>

#include "statevector/gate.h"

// What the planner hands to an engine.
namespace ketwork::statevector {

/// How an engine holds amplitudes, from the fastest storage to the slowest.
struct Geometry {
  /// The lowest qubits, whose amplitudes share a SIMD register.
  int laneQubits;
  /// How many further qubits a stage can hold in registers.
  int registerQubits;
  /// The lowest qubits, which are in every tile so that memory is read in long runs.
  int contiguousQubits;
  /// The qubits of a tile, which fits in cache or shared memory: at least `contiguousQubits + kMaxMixedQubits`.
  int tileQubits;
};

/// The product of some diagonal gates and a real factor.
struct PhaseTable {
  /// The stage's register qubits, those of the terms, and either every lane qubit or none.
  Mask qubits = 0;
  double factor = 1;
  std::vector<const Gate*> terms{};

  /// Bit `n` of an index into the result is qubit `order[n]`.
  std::vector<Complex> tabulate(std::span<const int> order) const;
};

/// [[1, -tangent], [tangent, 1]]. The cosine that would make it unitary is in the factor of some table of its pass.
struct Shear {
  int qubit;
  double tangent;
};

/// Loads a group of amplitudes into registers, multiplies by every table, and then applies every shear.
struct Stage {
  /// `registerQubits` of them; the first are those of `registerShears`, in the same order.
  std::vector<int> registers;
  std::vector<PhaseTable> tables;
  std::vector<Shear> registerShears;
  std::vector<Shear> laneShears;
};

/// A gate here is a `matrix` or a `pauliRotation` that mixes only qubits of the tile.
using Step = std::variant<Stage, const Gate*>;

/// One trip through memory. It fixes a value of the `outer` qubits, takes the tile of amplitudes that have it, and runs
/// all its steps on that. Qubits in neither set are |0>.
struct Pass {
  Mask tile = 0;
  Mask outer = 0;
  std::vector<Step> steps{};
  /// If set, the pass is this one gate, which fits in no tile.
  const Gate* wideGate = nullptr;
};

}  // namespace ketwork::statevector
