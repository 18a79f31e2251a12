#pragma once

#include <span>
#include <vector>

#include "statevector/gate.h"

namespace ketwork::statevector {

/// Undo these gates, by their numbers and in this order, and then read the derivatives of those.
struct Checkpoint {
  std::vector<size_t> undone;
  std::vector<size_t> read;
  /// Qubits that the undoing returns to |0> for good. Only that part of either state matters from here on.
  Mask released = 0;
};

/// Walks a circuit backward with as few stops as it can. `varied` are the rotations whose derivatives are wanted.
///
/// A rotation's derivative can be read on either side of it, and past any gate that commutes with it. So a whole layer
/// is read at one stop, often with its neighbour, and the planner gets the gates between two stops in one piece.
///
/// Where each qubit that is |0> halves the work, `releasesQubits` accepts more stops to get some qubits there early.
std::vector<Checkpoint> scheduleBackward(std::span<const Gate> gates, std::span<const size_t> varied,
                                         bool releasesQubits);

}  // namespace ketwork::statevector
