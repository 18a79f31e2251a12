#pragma once

#include <optional>
#include <span>
#include <vector>

#include "statevector/gate.h"

namespace ketwork::statevector {

/// Undo these gates, by their numbers and in this order, and then read the derivatives of those.
struct Checkpoint {
  std::vector<size_t> undone;
  std::vector<size_t> read;
};

/// Walks a circuit backward with as few stops as it can.
///
/// A rotation's derivative can be read on either side of it, and past any gate that commutes with it. So a whole layer
/// is read at one stop, often with its neighbour, and the planner gets the gates between two stops in one piece.
class BackwardSchedule {
 public:
  /// `varied` are the numbers of the rotations whose derivatives are wanted.
  BackwardSchedule(std::span<const Gate> gates, std::span<const size_t> varied);

  std::optional<Checkpoint> next();

 private:
  /// The qubits on which some gates act as X, Y and Z. A qubit that is acted on in any other way is in all three.
  struct Axes {
    Mask x = 0;
    Mask y = 0;
    Mask z = 0;

    static Axes of(const Gate& gate);
    bool commutesWith(const Axes& other) const;
    void add(const Axes& other);
  };

  struct Entry {
    size_t gate;
    Axes axes;
    bool isUnread;
  };

  /// The gates that have not been undone, the latest last.
  std::vector<Entry> remaining_;
  size_t numUnread_ = 0;
};

}  // namespace ketwork::statevector
