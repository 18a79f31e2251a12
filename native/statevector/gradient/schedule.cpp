#include "statevector/gradient/schedule.h"

#include <algorithm>

#include "statevector/gradient/light_cone.h"

namespace ketwork::statevector {
namespace {

/// Looking past no more gates than this keeps scheduling linear in their number.
constexpr size_t kMostKeptGates = 512;

/// Takes the gates that it undoes off the end of `remaining`, and counts down `numUnread`.
Checkpoint nextCheckpoint(std::vector<PendingGate>& remaining, ptrdiff_t& numUnread) {
  Checkpoint checkpoint;
  std::vector<PendingGate> kept;
  Axes keptAxes;
  Axes readAxes;
  for (; numUnread > 0 && !remaining.empty() && kept.size() < kMostKeptGates; remaining.pop_back()) {
    PendingGate gate = remaining.back();
    const bool isOutermost = gate.axes.commutesWith(keptAxes);
    const bool canBeUndone = isOutermost && gate.axes.commutesWith(readAxes);
    if (isOutermost && gate.isUnread) {
      checkpoint.read.push_back(gate.number);
      readAxes.add(gate.axes);
      gate.isUnread = false;
      --numUnread;
    }
    if (canBeUndone) {
      checkpoint.undone.push_back(gate.number);
    } else {
      keptAxes.add(gate.axes);
      kept.push_back(gate);
    }
  }
  remaining.insert(remaining.end(), kept.rbegin(), kept.rend());
  return checkpoint;
}

/// Leaves in `gates` those that did not have to be undone.
void readAll(std::vector<PendingGate>& gates, std::vector<Checkpoint>& checkpoints) {
  ptrdiff_t numUnread = std::count_if(gates.begin(), gates.end(), [](const auto& gate) { return gate.isUnread; });
  while (numUnread > 0) checkpoints.push_back(nextCheckpoint(gates, numUnread));
}

Checkpoint releaseOf(const LightCone& cone) {
  Checkpoint checkpoint;
  for (size_t place = cone.gates.size(); place-- > 0;) checkpoint.undone.push_back(cone.gates[place].number);
  checkpoint.released = cone.qubits;
  return checkpoint;
}

}  // namespace

std::vector<Checkpoint> scheduleBackward(std::span<const Gate> gates, std::span<const size_t> varied,
                                         bool releasesQubits) {
  std::vector<bool> isVaried(gates.size());
  for (const size_t gate : varied) isVaried[gate] = true;
  std::vector<PendingGate> remaining;
  Mask releasable = releasesQubits ? ~Mask{0} : 0;
  for (size_t gate = 0; gate < gates.size(); ++gate) {
    // A preparation is on untouched qubits, so it could as well come first, and is never undone.
    if (gates[gate].kind == Gate::Kind::preparation) {
      releasable &= ~gates[gate].qubits();
    } else {
      remaining.push_back({gate, Axes::of(gates[gate]), isVaried[gate]});
    }
  }

  std::vector<Checkpoint> checkpoints;
  while (std::optional<LightCone> cone = takeLightCone(remaining, releasable)) {
    readAll(cone->gates, checkpoints);
    checkpoints.push_back(releaseOf(*cone));
  }
  readAll(remaining, checkpoints);
  return checkpoints;
}

}  // namespace ketwork::statevector
