#include "statevector/sliced/layout.h"

#include <algorithm>
#include <cmath>

namespace ketwork::statevector {

Mask Layout::localQubits() const {
  return gatherBits(localBits(), places);
}

std::vector<int> Layout::placesOf(std::span<const int> qubits) const {
  std::vector<int> bits(qubits.size());
  std::transform(qubits.begin(), qubits.end(), bits.begin(), [&](int qubit) { return places[qubit]; });
  return bits;
}

void Layout::swap(std::span<const QubitSwap> swaps) {
  for (const auto [incoming, outgoing] : swaps) std::swap(places[incoming], places[outgoing]);
}

// Two parts are exchanged if either may hold something: they are the indices in use before or after, but for those
// that stay where they are.
double Layout::trafficOf(std::span<const QubitSwap> swaps) const {
  int numPairsInUse = 0;
  Mask others = touched;
  for (const auto [incoming, outgoing] : swaps) {
    const Mask pair = bitAt(incoming) | bitAt(outgoing);
    numPairsInUse += isSubset(pair, touched) ? 1 : 0;
    others &= ~pair;
  }
  const double before = std::exp2(std::popcount(touched));
  const double staying = std::exp2(std::popcount(others) + numPairsInUse);
  const double beforeAndAfter = std::ldexp(staying, numPairsInUse);
  return 2 * before - beforeAndAfter - staying;
}

std::vector<QubitSwap> Layout::swapsToLocalize(Mask qubits) const {
  std::vector<int> spare = positionsOf(localQubits() & ~qubits);
  // A high bit is moved in long runs.
  std::sort(spare.begin(), spare.end(), [&](int left, int right) { return places[left] > places[right]; });
  std::vector<QubitSwap> swaps;
  for (const int qubit : positionsOf(qubits & globalQubits())) swaps.push_back({qubit, spare[swaps.size()]});
  return swaps;
}

std::vector<QubitSwap> Layout::swapsToward(std::span<const int> goal) const {
  const Mask local = localQubits();
  std::vector<QubitSwap> swaps;
  Mask misplaced = 0;
  for (const int qubit : positionsOf(globalQubits())) {
    const int wanted = static_cast<int>(std::find(goal.begin(), goal.end(), places[qubit]) - goal.begin());
    if (hasBit(local, wanted)) swaps.push_back({qubit, wanted});
    if (wanted != qubit) misplaced |= bitAt(qubit);
  }
  if (!swaps.empty() || misplaced == 0) return swaps;
  // Qubits that belong at other global bits go there by way of local ones.
  return swapsToLocalize(depositBits(lowBits(partition.localBits), misplaced));
}

}  // namespace ketwork::statevector
