#include "statevector/plan/planner.h"

#include <algorithm>

#include "statevector/plan/fuse.h"
#include "statevector/plan/lower.h"
#include "statevector/plan/merge_pairs.h"
#include "statevector/plan/stages.h"
#include "statevector/plan/tile_choice.h"

namespace ketwork::statevector {
namespace {

constexpr size_t kWindowGates = 2048;
// Bounds the memory that an engine needs for the coefficients of one pass.
constexpr size_t kWindowEntries = size_t{1} << 17;
// A pass on fewer qubits, or with fewer gates, costs more in set-up than it saves.
constexpr int kFewestQubitsInPass = 10;
constexpr int kFewestGatesInPass = 6;
// A larger state is cut into at least four tiles, for threads to share.
constexpr int kLargestLoneTile = 13;

}  // namespace

Planner::Planner(GateList gates, int numQubits, Mask touched, const Geometry& geometry, const FusionLimits& limits)
    : geometry_(geometry),
      diagonalQubits_(limits.diagonalQubits),
      gates_(lower(mergePairs(gates, numQubits, limits), numQubits, touched == 0)),
      touched_(touched),
      allowed_(touched | lowBits(std::max(geometry.contiguousQubits, geometry.laneQubits + geometry.registerQubits))) {
  if (numQubits >= limits.stateQubits) gates_ = fuse(std::move(gates_), numQubits, limits.matrixQubits);
}

std::optional<Pass> Planner::next() {
  const bool windowIsClosed = refillWindow();
  if (window_.empty()) {
    if (nextGate_ == gates_.size()) return std::nullopt;
    const Gate& wide = gates_[nextGate_++];
    touched_ |= wide.mixedQubits();
    allowed_ |= touched_;
    return Pass{.outer = touched_, .wideGate = &wide};
  }
  allowMoreQubits();
  const int size = std::min(geometry_.tileQubits, std::max(kLargestLoneTile, std::popcount(allowed_) - 2));
  return takePass(chooseTile(window_, lowBits(geometry_.contiguousQubits), allowed_, size), windowIsClosed);
}

double Planner::fractionPlanned() const {
  return gates_.empty() ? 1 : static_cast<double>(nextGate_ - window_.size()) / static_cast<double>(gates_.size());
}

bool Planner::refillWindow() {
  size_t entries = 0;
  for (const Node& node : window_) entries += node.gate->entries.size();
  for (; nextGate_ < gates_.size() && !isWide(gates_[nextGate_]); ++nextGate_) {
    if (window_.size() >= kWindowGates || entries >= kWindowEntries) return false;
    window_.emplace_back(gates_[nextGate_]);
    entries += gates_[nextGate_].entries.size();
  }
  return true;
}

void Planner::allowMoreQubits() {
  Mask wanted = 0;
  for (const Node& node : window_) wanted |= node.mixed & ~allowed_;
  const auto needsMore = [&] {
    // Stopping one qubit short of all would add a pass of half the full size, and save less than that.
    return std::popcount(wanted) % 2 == 1 || std::popcount(allowed_) < kFewestQubitsInPass ||
           countRunnable(window_, allowed_) < kFewestGatesInPass;
  };
  while (wanted != 0 && needsMore()) {
    allowed_ |= bestAddition(window_, allowed_, wanted);
    wanted &= ~allowed_;
  }
}

Pass Planner::takePass(Mask tile, bool windowIsClosed) {
  std::vector<Node*> runnable;
  Blockade blockade;
  Mask mixed = 0;
  bool onlyPhases = true;
  for (Node& node : window_) {
    if (isSubset(node.mixed, tile) && !blockade.stops(node)) {
      runnable.push_back(&node);
      mixed |= node.mixed;
      onlyPhases &= node.isPhase;
    } else {
      blockade.add(node);
    }
  }
  const bool isLast = windowIsClosed && runnable.size() == window_.size();
  // Filling a table must stay cheap beside using it.
  const int tableQubits = std::min(diagonalQubits_, std::clamp(std::popcount(touched_ | tile) - 8, 9, 12));
  Pass pass{tile, touched_ & ~tile, packSteps(runnable, {geometry_, tile, tableQubits, isLast || onlyPhases})};
  touched_ |= mixed;
  std::erase_if(window_, [](const Node& node) { return node.done; });
  return pass;
}

}  // namespace ketwork::statevector
