#pragma once

#include <optional>
#include <span>
#include <vector>

#include "statevector/gradient/axes.h"

namespace ketwork::statevector {

/// A gate on the way back through a circuit.
struct PendingGate {
  size_t number;
  Axes axes;
  /// Whether its derivative is wanted, and has not been read.
  bool isUnread;
};

/// The gates that mix some qubits, with all that must follow them. Once they are undone, those qubits are |0> again.
struct LightCone {
  Mask qubits;
  std::vector<PendingGate> gates;
};

/// Takes out of `gates`, which start from |0...0>, the cone of a few of the `candidates`, if it is much the smaller
/// part of the work. That is so for the end of a row of qubits under a few layers of gates between neighbours.
std::optional<LightCone> takeLightCone(std::vector<PendingGate>& gates, Mask candidates);

}  // namespace ketwork::statevector
