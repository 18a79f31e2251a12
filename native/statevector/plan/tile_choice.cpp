#include "statevector/plan/tile_choice.h"

namespace ketwork::statevector {
namespace {

// Below this, a search takes longer than the pass that it might save.
constexpr int kQubitsWorthSearching = 20;

Mask padded(Mask tile, Mask allowed, int size) {
  while (std::popcount(tile) < size) tile |= lowestBit(allowed & ~tile);
  return tile;
}

/// Takes the qubits of the earliest gates, so it always lets some gate run if any can.
Mask firstComeTile(std::span<const Node> nodes, Mask tile, Mask allowed, int size) {
  Blockade blockade;
  for (const Node& node : nodes) {
    const bool fits = isSubset(node.mixed, allowed) && std::popcount(tile | node.mixed) <= size;
    if (fits && !blockade.stops(node)) {
      tile |= node.mixed;
    } else {
      blockade.add(node);
    }
    if (std::popcount(tile) == size) break;
  }
  return padded(tile, allowed, size);
}

class BestTile {
 public:
  explicit BestTile(std::span<const Node> nodes) : nodes_(nodes) {}

  bool offer(Mask tile) {
    const int score = countRunnable(nodes_, tile);
    if (score <= score_) return false;
    score_ = score;
    tile_ = tile;
    return true;
  }

  Mask tile() const { return tile_; }

 private:
  std::span<const Node> nodes_;
  Mask tile_ = 0;
  int score_ = -1;
};

bool improveByExchange(BestTile& best, Mask optional) {
  const Mask start = best.tile();
  bool improved = false;
  for (Mask leaving = start & optional; leaving != 0; leaving &= leaving - 1) {
    for (Mask joining = optional & ~start; joining != 0; joining &= joining - 1) {
      improved |= best.offer(start ^ lowestBit(leaving) ^ lowestBit(joining));
    }
  }
  return improved;
}

}  // namespace

int countRunnable(std::span<const Node> nodes, Mask qubits) {
  Blockade blockade;
  int count = 0;
  for (const Node& node : nodes) {
    if (isSubset(node.mixed, qubits) && !blockade.stops(node)) {
      count += node.isPhase ? 0 : 1;
      continue;
    }
    blockade.add(node);
    if (blockade.covers(qubits)) break;
  }
  return count;
}

Mask bestAddition(std::span<const Node> nodes, Mask qubits, Mask candidates) {
  BestTile best(nodes);
  for (; candidates != 0; candidates &= candidates - 1) best.offer(qubits | lowestBit(candidates));
  return best.tile() & ~qubits;
}

Mask chooseTile(std::span<const Node> nodes, Mask required, Mask allowed, int size) {
  if (std::popcount(allowed) <= size) return allowed;
  if (std::popcount(required) == size) return required;
  BestTile best(nodes);
  best.offer(firstComeTile(nodes, required, allowed, size));

  // Circuits tend to link neighbours, so try each run of them.
  const Mask optional = allowed & ~required;
  for (Mask rest = optional; std::popcount(rest | required) >= size; rest &= rest - 1) {
    best.offer(padded(required, rest, size));
  }
  if (std::popcount(allowed) >= kQubitsWorthSearching) {
    while (improveByExchange(best, optional)) {
    }
  }
  return best.tile();
}

}  // namespace ketwork::statevector
