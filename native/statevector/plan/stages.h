#pragma once

#include <span>
#include <vector>

#include "statevector/plan/node.h"
#include "statevector/plan/pass.h"

namespace ketwork::statevector {

struct StageSettings {
  Geometry geometry;
  Mask tile;
  /// A table takes further terms only while it stays within this many qubits.
  int tableQubits;
  /// Whether to apply the phases that no gate of the pass needs, too.
  bool flushesPhases;
};

/// Orders the gates of one pass into steps, packing rotations and phases into few stages. Marks what it used as done:
/// all of `nodes`, but for some phases.
std::vector<Step> packSteps(std::span<Node* const> nodes, const StageSettings& settings);

}  // namespace ketwork::statevector
