#pragma once

#include <vector>

#include "statevector/state.h"

namespace ketwork::statevector {

/// Replaces a run of gates on one pair of qubits by its product where that is cheaper: if it is diagonal, as
/// cx·rz·cx is, or if it has three or more two-qubit gates.
std::vector<Gate> mergePairs(GateList gates, int numQubits, const FusionLimits& limits);

}  // namespace ketwork::statevector
