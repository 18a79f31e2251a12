#include "statevector/sliced/schedule.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "statevector/plan/tile_choice.h"
#include "statevector/sliced/growth.h"

namespace ketwork::statevector {
namespace {

/// Looking no further keeps scheduling linear in the number of gates.
constexpr size_t kWindowGates = 4096;
/// A state is spread over all the slices once it is within this many qubits of filling one. Until then the work and
/// the exchange are small, and the qubits that will be global get ahead.
constexpr int kOpeningMargin = 5;
/// Smaller slices are done too soon for an even load to matter.
constexpr int kFewestBitsWorthBalancing = 10;
/// How many times slower a link is taken to be than one of the level before.
constexpr double kLevelRatio = 4;

class Scheduler {
 public:
  Scheduler(std::span<const Gate> gates, Layout layout) : upcoming_(gates), layout_(std::move(layout)) {}

  std::vector<Round> run() {
    std::vector<Round> rounds;
    refillWindow();
    if (hasIdleSlices() && std::popcount(layout_.touched) < openingSize() && !window_.empty()) {
      const auto [opening, horizon] = planGrowth(window_, layout_, openingSize());
      rounds.push_back(takeRound(swapsFor(opening, layout_.touched), opening));
      if (!window_.empty() && canBalance()) rounds.push_back(takeRound(bestSwaps(horizon), horizon));
    } else if (layout_.touched != 0 && !hasIdleSlices()) {
      rounds.push_back(takeRound({}, layout_.localQubits()));
    }
    const Mask all = layout_.allQubits();
    while (!window_.empty()) rounds.push_back(takeRound(bestSwaps(all), all));
    return rounds;
  }

 private:
  int localBits() const { return layout_.partition.localBits; }
  int openingSize() const { return localBits() - kOpeningMargin; }
  Mask untouched() const { return layout_.allQubits() & ~layout_.touched; }

  /// A global qubit that is still |0> leaves half of the slices with nothing to do.
  bool hasIdleSlices() const {
    return localBits() >= kFewestBitsWorthBalancing && (untouched() & layout_.globalQubits()) != 0;
  }

  /// Whether all the qubits that are still |0> can be local, with room for the next gate.
  bool canBalance() const {
    return localBits() >= kFewestBitsWorthBalancing &&
           std::popcount(untouched() | window_.front().mixed) <= localBits();
  }

  void refillWindow() {
    for (; !upcoming_.empty() && window_.size() < kWindowGates; upcoming_ = upcoming_.subspan(1)) {
      window_.emplace_back(upcoming_.front());
    }
  }

  /// Calls `visit(node, runs)` for each gate in the window, if only `qubits` may be mixed.
  template <typename Visit>
  void tryGates(Mask qubits, Visit visit) {
    Blockade blockade;
    for (Node& node : window_) {
      const bool runs = isSubset(node.mixed, qubits) && !blockade.stops(node);
      if (!runs) blockade.add(node);
      visit(node, runs);
    }
  }

  Round takeRound(std::vector<QubitSwap> swaps, Mask allowed) {
    layout_.swap(swaps);
    Round round{std::move(swaps)};
    do {
      refillWindow();
      tryGates(allowed & layout_.localQubits(), [&](Node& node, bool runs) {
        node.done = runs;
        if (!runs) return;
        round.gates.push_back(node.gate);
        round.mixed |= node.mixed;
      });
    } while (std::erase_if(window_, [](const Node& node) { return node.done; }) > 0 && !upcoming_.empty());
    layout_.touched |= round.mixed;
    return round;
  }

  /// Brings in `kept`, and those of `qubits` that some gate would then mix, for the qubits that are needed last.
  std::vector<QubitSwap> swapsFor(Mask qubits, Mask kept) {
    std::vector<size_t> nextUse(layout_.numQubits(), window_.size());
    Mask waiting = 0;
    tryGates(qubits, [&](const Node& node, bool runs) {
      if (runs) {
        kept |= node.mixed;
        return;
      }
      for (const int qubit : positionsOf(node.mixed & ~waiting)) nextUse[qubit] = &node - window_.data();
      waiting |= node.mixed;
    });
    std::vector<int> incoming = positionsOf(kept & layout_.globalQubits());
    std::vector<int> outgoing = positionsOf(layout_.localQubits() & ~kept);
    std::ranges::sort(incoming, std::greater(),
                      [&](int qubit) { return std::tuple(layout_.levelOf(qubit), layout_.places[qubit]); });
    std::ranges::sort(outgoing, std::greater(),
                      [&](int qubit) { return std::tuple(nextUse[qubit], layout_.places[qubit]); });
    std::vector<QubitSwap> swaps(incoming.size());
    for (size_t n = 0; n < swaps.size(); ++n) swaps[n] = {incoming[n], outgoing[n]};
    return swaps;
  }

  /// Of k swaps on one level, all but a share of 2^-k of the amplitudes cross some link of that level.
  double costOf(std::span<const QubitSwap> swaps) const {
    std::map<int, int> swapsOnLevel;
    for (const QubitSwap& swap : swaps) ++swapsOnLevel[layout_.levelOf(swap.incoming)];
    double cost = 0;
    for (const auto& [level, count] : swapsOnLevel) cost += std::pow(kLevelRatio, level) * (1 - std::exp2(-count));
    return cost;
  }

  /// Tries the fastest links alone, then those and the next, and so on, for the most gates at the least cost. Qubits
  /// beyond `horizon` are |0>, and become local without being used.
  std::vector<QubitSwap> bestSwaps(Mask horizon) {
    const Mask required = canBalance() ? untouched() : 0;
    const int size = localBits() - std::popcount(layout_.allQubits() & ~horizon);
    std::set<int> levels;
    for (const int qubit : positionsOf(layout_.globalQubits())) levels.insert(layout_.levelOf(qubit));

    std::vector<QubitSwap> best;
    double bestRate = -1;
    int bestCount = 0;
    Mask allowed = layout_.localQubits();
    for (const int level : levels) {
      for (const int qubit : positionsOf(~allowed & layout_.allQubits())) {
        if (layout_.levelOf(qubit) == level) allowed |= bitAt(qubit);
      }
      if (!isSubset(required, allowed)) continue;
      const Mask local = chooseTile(window_, required & horizon, allowed & horizon, size);
      std::vector<QubitSwap> swaps = swapsFor(local, required);
      const double rate = countRunnable(window_, local) / std::max(costOf(swaps), 0.5);
      if (rate < bestRate) continue;
      bestRate = rate;
      bestCount = countRunnable(window_, local);
      best = std::move(swaps);
    }
    const bool isAsGoodNow = isSubset(required, layout_.localQubits()) &&
                             countRunnable(window_, layout_.localQubits() & horizon) >= bestCount;
    return isAsGoodNow ? std::vector<QubitSwap>() : best;
  }

  std::span<const Gate> upcoming_;
  std::vector<Node> window_;
  /// As it is after the rounds so far.
  Layout layout_;
};

/// Engines work on the lowest bits whether they are |0> or not, and exchange the highest in the longest runs. So the
/// first qubits to be used go lowest, unless they are going to leave.
void pickFirstLayout(std::vector<Round>& rounds, Layout& layout) {
  layout.swap(std::exchange(rounds.front().swaps, {}));
  Mask leaving = 0;
  for (const Round& round : rounds) {
    for (const QubitSwap& swap : round.swaps) leaving |= bitAt(swap.outgoing);
  }
  std::vector<int> local = positionsOf(layout.localQubits());
  std::ranges::sort(local, {}, [&](int qubit) {
    return std::tuple(hasBit(leaving, qubit), !hasBit(rounds.front().mixed, qubit), qubit);
  });
  for (size_t bit = 0; bit < local.size(); ++bit) layout.places[local[bit]] = static_cast<int>(bit);
}

}  // namespace

std::vector<Round> scheduleRounds(std::span<const Gate> gates, Layout& layout) {
  std::vector<Round> rounds = Scheduler(gates, layout).run();
  if (layout.touched == 0 && !rounds.empty()) pickFirstLayout(rounds, layout);
  return rounds;
}

}  // namespace ketwork::statevector
