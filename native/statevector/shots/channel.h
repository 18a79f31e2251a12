#pragma once

#include <span>
#include <vector>

#include "common/random.h"
#include "statevector/state.h"

namespace ketwork::statevector {

struct PauliError {
  double probability = 0;
  PauliString string{};
};

/// Deals shots out to the Kraus operators of a channel on qubits 0 to `width() - 1`.
///
/// An operator K has a chance of at least the lowest eigenvalue of K†K, its floor, in every state. Shots are dealt by
/// the floors first, and only those left over need the state: few for weak damping, and none for a mix of unitaries.
class Channel {
 public:
  Channel(int width, std::span<const PauliError> errors);
  /// Row-major matrices, qubit 0 the least significant.
  Channel(int width, std::span<const std::vector<Complex>> operators);

  int width() const { return width_; }

  std::vector<IndexCount> dealBlindly(uint64_t shots, Random& random) const;
  bool leavesUndecided(std::span<const IndexCount> shares) const { return shares.back().index == errors_.size(); }

  /// The squared norm of each operator times the state, which need not be normalized.
  std::vector<double> chances(const State& state, std::span<const int> targets) const;
  void dealUndecided(std::vector<IndexCount>& shares, std::span<const double> chances, Random& random) const;

  /// One operator, on `targets`. With `chances` it normalizes the state. Without, it is divided by the root of its
  /// floor: the squared norm then never falls, and grows by a factor G with a chance of at most 1 / G.
  std::vector<Gate> gatesOf(size_t error, std::span<const int> targets, std::span<const double> chances) const;

 private:
  struct Operator {
    /// Pauli errors are unitary, and are kept as gates on single qubits, which cost next to nothing.
    std::vector<Gate> gates;
    /// K†K; empty for a Pauli error.
    std::vector<Complex> effect{};
  };

  int width_;
  std::vector<Operator> errors_;
  /// One for each error, and then what they leave of 1.
  std::vector<double> floors_;
  bool hasDiagonalEffects_ = true;
};

}  // namespace ketwork::statevector
