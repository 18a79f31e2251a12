#include "statevector/gradient/light_cone.h"

#include <algorithm>
#include <utility>

#include "statevector/observable.h"

namespace ketwork::statevector {
namespace {

/// A cone takes about as many passes over the states as the whole circuit, so the rest must get much cheaper.
constexpr int kQubitsInCone = 3;
/// On a smaller state, the further calls cost more than they save.
constexpr int kFewestQubits = 16;

/// Tells, of each gate in turn, whether it is in the cone of some qubits.
class ConeTest {
 public:
  explicit ConeTest(Mask qubits) : qubits_(qubits) {}

  bool admits(const PendingGate& gate) {
    if ((gate.axes.mixedQubits() & qubits_) == 0 && gate.axes.commutesWith(inside_)) return false;
    inside_.add(gate.axes);
    return true;
  }

 private:
  Mask qubits_;
  Axes inside_;
};

size_t coneSize(std::span<const PendingGate> gates, Mask qubits) {
  ConeTest test(qubits);
  size_t size = 0;
  for (const PendingGate& gate : gates) size += test.admits(gate) ? 1 : 0;
  return size;
}

/// Adds, one by one, the candidates that widen the cone least.
Mask chooseQubits(std::span<const PendingGate> gates, Mask candidates) {
  Mask chosen = 0;
  while (std::popcount(chosen) < kQubitsInCone) {
    std::pair<size_t, Mask> best{SIZE_MAX, 0};
    for (const int qubit : positionsOf(candidates & ~chosen)) {
      const Mask widened = chosen | bitAt(qubit);
      best = std::min(best, {coneSize(gates, widened), widened});
    }
    chosen = best.second;
  }
  return chosen;
}

}  // namespace

std::optional<LightCone> takeLightCone(std::vector<PendingGate>& gates, Mask candidates) {
  Mask mixed = 0;
  for (const PendingGate& gate : gates) mixed |= gate.axes.mixedQubits();
  // An engine visits whole blocks, whatever their qubits hold.
  candidates &= mixed & ~lowBits(Observable::kBlockQubits);
  if (std::popcount(mixed) < kFewestQubits || std::popcount(candidates) < kQubitsInCone) return std::nullopt;

  LightCone cone{chooseQubits(gates, candidates), {}};
  ConeTest test(cone.qubits);
  std::vector<PendingGate> rest;
  for (const PendingGate& gate : gates) (test.admits(gate) ? cone.gates : rest).push_back(gate);
  // The gates before the first unread one are never undone, so nothing is saved on them.
  const auto firstUnread = std::find_if(rest.begin(), rest.end(), [](const auto& gate) { return gate.isUnread; });
  if (rest.end() - firstUnread < std::ssize(cone.gates)) return std::nullopt;
  gates = std::move(rest);
  return cone;
}

}  // namespace ketwork::statevector
