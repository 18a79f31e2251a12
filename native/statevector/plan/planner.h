#pragma once

#include <optional>
#include <vector>

#include "statevector/plan/node.h"
#include "statevector/plan/pass.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// Turns gates into few passes over memory, one pass at a time. The plan does not depend on the number of threads.
///
/// Each qubit that is still |0> halves the work, so it does all that it can before it touches more of them.
class Planner {
 public:
  /// Qubits outside `touched` are |0>. The state has at least `laneQubits + registerQubits` qubits, and at least
  /// `contiguousQubits`.
  Planner(GateList gates, int numQubits, Mask touched, const Geometry& geometry, const FusionLimits& limits = {});

  /// The pass points into this planner.
  std::optional<Pass> next();

  /// The qubits that may not be |0> after the passes so far.
  Mask touched() const { return touched_; }

  double fractionPlanned() const;

 private:
  /// Returns whether no further gate can join the window before it has been emptied.
  bool refillWindow();
  void allowMoreQubits();
  Pass takePass(Mask tile, bool windowIsClosed);

  Geometry geometry_;
  int diagonalQubits_;
  std::vector<Gate> gates_;
  size_t nextGate_ = 0;
  /// The earliest gates that are not done. Looking no further keeps planning linear in the number of gates.
  std::vector<Node> window_;
  Mask touched_;
  /// The qubits that tiles may have for now; a superset of `touched_`.
  Mask allowed_;
};

}  // namespace ketwork::statevector
