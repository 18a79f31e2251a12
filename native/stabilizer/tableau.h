#pragma once

#include <cstdint>
#include <vector>

#include "stabilizer/program.h"

namespace ketwork::stabilizer {

/// The values that measuring some qubits can give, all equally likely: `offset` plus any sum of the generators.
struct Support {
  std::vector<uint8_t> offset;
  /// Generator `g` flips the places `flips[starts[g]]` up to `flips[starts[g + 1]]`. They need not be independent.
  std::vector<uint32_t> starts;
  std::vector<uint32_t> flips;
};

/// A stabilizer state U|0...0>, kept as U† G U for the X and the Z of each qubit. In that form a gate multiplies a few
/// rows, and a determined measurement is read off one product, with no elimination.
class Tableau {
 public:
  explicit Tableau(uint32_t numQubits);

  uint32_t numQubits() const { return numQubits_; }
  size_t bytes() const { return bits_.size() * sizeof(uint64_t); }
  void addQubits(uint32_t count);

  /// Applies a gate of `arity` qubits to each group of targets.
  void applyGate(uint32_t gate, int arity, Targets targets);
  void applyPauli(Target pauli);
  /// exp(-iπP/4).
  void rotate(Targets product);

  /// 1 or -1 if measuring the product is determined, and otherwise 0.
  int expectation(Targets product) const;
  /// Returns the result, which is `choice` where it is not determined.
  bool measure(Targets product, bool choice);
  Support support(const std::vector<uint32_t>& qubits) const;

 private:
  /// i^phase X^x Z^z, with the words of x and then those of z.
  struct Pauli {
    std::vector<uint64_t> bits;
    uint8_t phase = 0;
  };

  uint64_t* row(size_t index) { return bits_.data() + index * 2 * words_; }
  const uint64_t* row(size_t index) const { return bits_.data() + index * 2 * words_; }

  /// Multiplies `left` by `right` on its right, and returns the phase that reordering the letters costs.
  uint8_t multiply(uint64_t* left, const uint64_t* right) const;
  Pauli pullBack(Targets product) const;
  void collapse(const Pauli& stabilizer, size_t pivot);

  uint32_t numQubits_ = 0;
  size_t words_ = 0;
  std::vector<uint64_t> bits_;
  /// Only the low two bits count.
  std::vector<uint8_t> phases_;
};

}  // namespace ketwork::stabilizer
