#pragma once

#include <optional>
#include <vector>

#include "statevector/state.h"

// Gates in the forms that a sliced state needs.
namespace ketwork::statevector {

/// A Pauli string that is `ladder`, then `sign` times `string`, then the ladder again. The ladder is its own inverse.
struct Narrowed {
  std::vector<Gate> ladder;
  PauliString string;
  double sign = 1;
};

/// Gathers the flips of a string on at most `mostFlips` qubits, with CNOTs.
Narrowed narrow(PauliString string, int mostFlips);

/// Gates that do the same, up to the order in which they leave the qubits.
struct Rewritten {
  std::vector<Gate> gates;
  /// Where each qubit of the original is afterwards.
  std::vector<int> carriers;
};

/// Turns swaps into renamings and finds the diagonal gates, since neither moves an amplitude. Of the gates that it
/// returns, only a dense matrix can mix more than `localBits` qubits.
Rewritten rewriteForSlices(GateList gates, int numQubits, int localBits, const FusionLimits& limits);

/// What a gate on index bits does to the slice that starts at index `base`, if anything. It mixes only `localBits`.
std::optional<Gate> restrictToSlice(const Gate& gate, Mask localBits, Mask base);

/// The part of `controls` that lies within a slice, unless the slice's own bits fail them.
std::optional<Controls> restrictToSlice(Controls controls, Mask localBits, Mask base);

}  // namespace ketwork::statevector
