#pragma once

#include <span>
#include <vector>

#include "statevector/sliced/layout.h"

namespace ketwork::statevector {

/// One exchange of amplitudes, and then gates that mix only local qubits.
struct Round {
  std::vector<QubitSwap> swaps;
  std::vector<const Gate*> gates{};
  /// The qubits that the gates mix.
  Mask mixed = 0;
};

/// Orders gates into few rounds, by looking ahead for the local qubits that let the most of them run. No gate mixes
/// more qubits than a slice has. If the state is still |0...0>, any layout is free, and this picks the first.
std::vector<Round> scheduleRounds(std::span<const Gate> gates, Layout& layout);

}  // namespace ketwork::statevector
