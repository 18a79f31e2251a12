// Runs a list of gates on a chain: in layers on the Schmidt form where that pays, and otherwise at a moving centre.

#include <algorithm>

#include "common/thread_pool.h"
#include "mps/chain.h"
#include "mps/schedule.h"

namespace ketwork::mps {
namespace {

/// The Schmidt form is made anew once truncation has spoilt it by this much, for it decides what later cuts keep.
constexpr double kLargestDrift = 0.02;
/// A layer with fewer elements than this is done before another thread would have started.
constexpr double kLeastElementsForThreads = 256;

size_t bondsCrossed(std::span<const Gate> gates) {
  size_t count = 0;
  for (const Gate& gate : gates) {
    const std::vector<size_t> sites = gate.sites();
    count += sites.back() - sites.front();
  }
  return count;
}

bool isOnOneSite(const Gate& gate) {
  return gate.targets.size() + gate.controls.size() == 1;
}

}  // namespace

class Chain::Tracker {
 public:
  const Settings settings;

  Tracker(Progress& progress, size_t total) : settings{.progress = &progress}, progress_(progress), total_(total) {}

  void advance(size_t count) {
    done_ += count;
    progress_.report(static_cast<double>(done_) / static_cast<double>(total_));
    progress_.throwIfCancelled();
  }

 private:
  Progress& progress_;
  size_t total_;
  size_t done_ = 0;
};

void Chain::applyGates(std::vector<Gate> gates, const Truncation& truncation, Progress& progress) {
  gates = fuse(std::move(gates), dimensions_);
  Tracker tracker(progress, gates.size());
  const auto keepsNorm = [&](const Gate& gate) { return isUnitary(gate, tracker.settings); };
  for (auto next = gates.begin(); next != gates.end();) {
    const auto other = std::find_if_not(next, gates.end(), keepsNorm);
    applyUnitaries({next, other}, truncation, tracker);
    if (other == gates.end()) break;
    applyMpo(toMpo(*other, dimensions_, tracker.settings), truncation, tracker.settings);
    tracker.advance(1);
    next = other + 1;
  }
}

void Chain::applyUnitaries(std::span<const Gate> gates, const Truncation& truncation, Tracker& tracker) {
  const Settings& settings = tracker.settings;
  // Entering the Schmidt form cuts every bond once.
  if (form_ != Form::schmidt && bondsCrossed(gates) < 2 * size()) {
    for (const Gate& gate : gates) {
      if (isOnOneSite(gate)) {
        applyToOneSite(gate, settings);
      } else {
        applyMpo(toMpo(gate, dimensions_, settings), truncation, settings);
      }
      tracker.advance(1);
    }
    return;
  }
  const Truncation losingNothing{.cutoff = std::min(truncation.cutoff, kHarmlessDrift / static_cast<double>(size()))};
  double drift = 0;
  for (const std::vector<const Gate*>& layer : layersOf(gates, size())) {
    if (drift > kLargestDrift) settle(0, size() - 1, settings);
    if (form_ != Form::schmidt) drift = enterSchmidtForm(losingNothing, settings);
    drift += applyLayer(layer, truncation, settings);
    tracker.advance(layer.size());
  }
  if (drift > kHarmlessDrift) settle(0, size() - 1, settings);
}

double Chain::applyLayer(const std::vector<const Gate*>& layer, const Truncation& truncation,
                         const Settings& settings) {
  double elements = 0;
  for (const Gate* gate : layer) {
    const std::vector<size_t> touched = gate->sites();
    for (size_t site = touched.front(); site <= touched.back(); ++site) elements += sites_[site].elements.size();
  }
  // Each gate checks its own matrices, but many that are small can still fill the memory as their bonds double.
  requireElements(4 * elements);

  std::vector<double> shares(layer.size());
  const auto applyOne = [&](size_t index) {
    settings.throwIfCancelled();
    shares[index] = applyInSchmidtForm(*layer[index], truncation, settings);
  };
  if (elements >= kLeastElementsForThreads) {
    parallelFor(layer.size(), applyOne);
  } else {
    for (size_t index = 0; index < layer.size(); ++index) applyOne(index);
  }
  for (const double share : shares) discarded_ = combinedDiscards(discarded_, share);
  return *std::max_element(shares.begin(), shares.end());
}

double Chain::applyInSchmidtForm(const Gate& gate, const Truncation& truncation, const Settings& settings) {
  if (isOnOneSite(gate)) {
    applyToOneSite(gate, settings);
    return 0;
  }
  const auto [first, mpo] = toMpo(gate, dimensions_, settings);
  Update update = applyToWindow(windowAt(first, mpo.size(), values_[first]), mpo, truncation, settings);
  commit(first, update);
  return update.discarded;
}

void Chain::applyToOneSite(const Gate& gate, const Settings& settings) {
  Site& site = sites_[gate.targets[0]];
  site.elements = std::move(applyToBlocks(toMatrix(gate, dimensions_).view(), site.tall(), settings).elements());
}

}  // namespace ketwork::mps
