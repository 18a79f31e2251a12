#pragma once

#include "statevector/gate.h"

namespace ketwork::statevector {

/// A lowered gate that waits to be scheduled, with the masks that decide what it commutes with.
struct Node {
  const Gate* gate;
  Mask qubits;
  Mask mixed;
  /// Phases are lazy: one runs only when a later gate needs it, or when it fits a table for nothing.
  bool isPhase;
  bool done = false;

  explicit Node(const Gate& lowered)
      : gate(&lowered),
        qubits(lowered.qubits()),
        mixed(lowered.mixedQubits()),
        isPhase(lowered.kind == Gate::Kind::diagonal) {}
};

/// Gathers the gates that a scan in program order has had to leave behind.
class Blockade {
 public:
  bool stops(const Node& node) const { return (node.qubits & mixed_) != 0 || (node.mixed & qubits_) != 0; }

  void add(const Node& node) {
    qubits_ |= node.qubits;
    mixed_ |= node.mixed;
  }

  /// Whether no later gate can mix any of `qubits`.
  bool covers(Mask qubits) const { return isSubset(qubits, qubits_); }

 private:
  Mask qubits_ = 0;
  Mask mixed_ = 0;
};

}  // namespace ketwork::statevector
