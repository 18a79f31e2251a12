#pragma once

#include <span>
#include <vector>

#include "statevector/gate.h"

namespace ketwork::statevector {

/// Pauli strings, grouped so that each product of two amplitudes is formed once.
///
/// A string's expectation sums conj(ψ[i ^ flips]) ψ[i] over i, with signs. It needs the real parts of those products
/// if it has an even number of Ys, and the imaginary parts if not.
class Observable {
 public:
  /// Terms whose signs agree on this many low qubits are neighbours, so an engine can share their sums over a block.
  static constexpr int kBlockQubits = 10;

  struct Term {
    Mask signs;
    /// Its place among the strings given.
    size_t index;
    /// From the powers of i that its Ys bring.
    bool negated;
  };

  struct Group {
    Mask flips;
    bool imaginary;
    std::vector<Term> terms;
  };

  explicit Observable(std::span<const PauliString> strings);

  const std::vector<Group>& groups() const { return groups_; }
  size_t size() const { return size_; }
  Mask qubits() const { return qubits_; }

 private:
  std::vector<Group> groups_;
  size_t size_;
  Mask qubits_ = 0;
};

/// String `n` times `coefficients[n]`, summed.
struct PauliSum {
  Observable strings;
  std::vector<double> coefficients;
};

}  // namespace ketwork::statevector
