#pragma once

#include <span>

#include "statevector/plan/node.h"

namespace ketwork::statevector {

/// How many gates, phases aside, could run if only `qubits` may be mixed.
int countRunnable(std::span<const Node> nodes, Mask qubits);

/// The one of `candidates` that lets the most gates run when it is added to `qubits`, as a mask.
Mask bestAddition(std::span<const Node> nodes, Mask qubits, Mask candidates);

/// `size` qubits that include `required`, lie within `allowed`, and let many gates run.
Mask chooseTile(std::span<const Node> nodes, Mask required, Mask allowed, int size);

}  // namespace ketwork::statevector
