#pragma once

#include <optional>
#include <span>
#include <vector>

#include "statevector/gradient/projected_hamiltonian.h"

namespace ketwork::statevector {

/// The adjoint method for a basis state followed by excitations, as in UCCSD and ADAPT-VQE.
///
/// Such a state is real, and has few amplitudes: water's ten electrons on 14 qubits reach 441 of 16,384. Which ones,
/// and which pairs each excitation turns, does not depend on the angles, so it is worked out once.
class Subspace {
 public:
  /// Returns whether the circuit is of that kind, and small enough. The Hamiltonian is the same in every call.
  bool prepare(int numQubits, std::span<const Gate> gates, const PauliSum& hamiltonian, const Progress& progress);

  /// The energy, for the gates last prepared. Unless `derivatives` is empty, it gets one number for each gate.
  double evaluate(std::span<const Gate> gates, std::span<double> derivatives) const;

 private:
  /// An excitation without its angle.
  struct Move {
    Mask flips;
    Mask signs;
    Mask pattern;
    Mask controlQubits;
    Mask controlValues;
    bool operator==(const Move&) const = default;
  };

  /// A positive angle turns `from` toward `to`.
  struct Pair {
    uint32_t from;
    uint32_t to;
  };

  bool findPairs(Basis& basis, size_t maxStates, double maxBytes, const Progress& progress);
  std::span<const Pair> pairsOf(size_t move) const;
  void turn(size_t move, double angle, std::span<double> vector) const;

  Mask start_ = 0;
  std::vector<Move> moves_;
  bool isUsable_ = false;
  bool isPrepared_ = false;
  std::vector<Pair> pairs_;
  /// Where the pairs of each move begin, and then their number.
  std::vector<size_t> pairStarts_;
  /// The states between which `matrix_` is.
  std::vector<Mask> states_;
  std::optional<ProjectedHamiltonian> matrix_;
};

}  // namespace ketwork::statevector
