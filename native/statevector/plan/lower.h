#pragma once

#include <vector>

#include "statevector/gate.h"

namespace ketwork::statevector {

/// The most qubits that a gate may mix and still run inside a tile.
constexpr int kMaxMixedQubits = 5;
/// The most qubits of a diagonal that becomes part of a phase table.
constexpr int kMaxPhaseQubits = 6;

/// Whether a lowered gate needs a pass over the whole state to itself.
bool isWide(const Gate& gate);

/// Rewrites gates in the forms that cost the fewest operations.
///
/// One-qubit gates are multiplied together and split into diagonal · real rotation · diagonal. A real rotation costs a
/// quarter of a dense gate, and the diagonals merge with each other and with cz, cp and rzz. Swaps rename qubits; on
/// |0...0>, which no renaming changes, they cost nothing at all.
std::vector<Gate> lower(std::vector<Gate> gates, int numQubits, bool startsFromZero);

}  // namespace ketwork::statevector
