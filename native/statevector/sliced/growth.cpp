#include "statevector/sliced/growth.h"

#include <algorithm>

#include "statevector/plan/tile_choice.h"

namespace ketwork::statevector {
namespace {

constexpr int kQubitsBeyondHorizon = 2;

/// For each qubit, those that must be mixed before it has got as far as `horizon` allows; 0 if it gets nowhere.
std::vector<Mask> pastCones(std::span<const Node> nodes, int numQubits, Mask horizon) {
  std::vector<Mask> cones(numQubits);
  // These include the gates that are diagonal on the qubit, which only a gate that mixes it has to wait for.
  std::vector<Mask> wideCones(numQubits);
  Blockade blockade;
  for (const Node& node : nodes) {
    if (!isSubset(node.mixed, horizon) || blockade.stops(node)) {
      blockade.add(node);
      continue;
    }
    const std::vector<int> qubits = positionsOf(node.qubits);
    Mask cone = node.mixed;
    for (const int qubit : qubits) cone |= hasBit(node.mixed, qubit) ? wideCones[qubit] : cones[qubit];
    for (const int qubit : qubits) {
      wideCones[qubit] |= cone;
      if (hasBit(node.mixed, qubit)) cones[qubit] = cone;
    }
  }
  return cones;
}

}  // namespace

Growth planGrowth(std::span<const Node> nodes, const Layout& layout, int openingSize) {
  Mask used = layout.touched;
  for (const Node& node : nodes) used |= node.mixed;
  if (std::popcount(used) <= openingSize) return {used, used};
  const int horizonSize = std::max(openingSize, std::popcount(used) - kQubitsBeyondHorizon);
  const Mask horizon = chooseTile(nodes, layout.touched, used, horizonSize);

  // A qubit that gets all the way in the opening holds nothing up while it is global.
  std::vector<Mask> cones = pastCones(nodes, layout.numQubits(), horizon);
  std::erase(cones, 0);
  std::ranges::stable_sort(cones, {}, [](Mask cone) { return std::popcount(cone); });
  cones.resize(std::min<size_t>(cones.size(), std::popcount(layout.globalQubits())));
  Mask required = layout.touched;
  for (const Mask cone : cones) {
    if (std::popcount(required | cone) <= openingSize) required |= cone;
  }
  return {chooseTile(nodes, required, horizon, openingSize), horizon};
}

}  // namespace ketwork::statevector
