#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/random.h"
#include "paths/annealing/bit_tree.h"
#include "paths/budget.h"

namespace ketwork::paths {

/// Tree number `index` of a sequence that takes turns among the kinds of start. Nothing if time runs out.
std::optional<Joins> randomStart(const Network& network, uint64_t index, Random& random, const Budget& budget);

/// The best few trees of a network of three or more operands. Each round anneals new starts and reheats those few.
/// A round sees only what earlier rounds left, and is merged in order, so threads do not change the outcome.
class Population {
 public:
  Population(const Network& network, const Joins& first, SliceLimits limits, uint64_t seed, const Budget& budget);

  void runRound(size_t trials, size_t sweeps);

  const Solution& best() const { return members_.front(); }
  uint64_t trialsDone() const { return trialsDone_; }
  /// An estimate from the size of the network, the same on every machine.
  double secondsPerTrial(size_t sweeps) const;

 private:
  /// The member that a trial reheats; nothing if it makes a new start.
  std::optional<size_t> parentOf(uint64_t trial) const;
  Solution fromNewStart(uint64_t index, size_t sweeps, Random& random) const;
  Solution fromMember(const Solution& member, size_t sweeps, Random& random) const;

  const Network& network_;
  BitLayout layout_;
  SliceLimits limits_;
  uint64_t seed_;
  const Budget& budget_;
  /// The cheapest first. A reheated tree only ever replaces its own parent, which keeps the members unlike.
  std::vector<Solution> members_;
  uint64_t trialsDone_ = 0;
};

}  // namespace ketwork::paths
