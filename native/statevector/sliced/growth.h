#pragma once

#include <span>

#include "statevector/plan/node.h"
#include "statevector/sliced/layout.h"

namespace ketwork::statevector {

/// How a state that is mostly |0> grows to its full size. Each qubit that is still |0> halves both the work and an
/// exchange, but a global one leaves half of the slices idle.
struct Growth {
  /// The qubits of a small first round, after which some of them become the global ones.
  Mask opening;
  /// Those of the second, on all slices. It lacks two qubits, so the exchange after it costs a quarter.
  Mask horizon;
};

/// Both sets include the qubits that are touched, of which there are fewer than `openingSize`.
Growth planGrowth(std::span<const Node> nodes, const Layout& layout, int openingSize);

}  // namespace ketwork::statevector
