#include "paths/population.h"

#include <algorithm>
#include <utility>

#include "common/thread_pool.h"
#include "paths/annealing/anneal.h"
#include "paths/annealing/slicer.h"
#include "paths/draws.h"
#include "paths/starts/front.h"
#include "paths/starts/greedy.h"
#include "paths/starts/partition.h"

namespace ketwork::paths {
namespace {

constexpr size_t kMembers = 4;
/// One trial in this many reheats a member.
constexpr uint64_t kReheatPeriod = 2;

enum class Start : uint8_t { greedy, front, partition };

Start kindOf(uint64_t index) {
  return static_cast<Start>(index % 3);
}

/// `heat` is the temperature at exponent 1 that would feel the same.
Cooling drawCooling(Random& random, double lowestHeat, double highestHeat, size_t sweeps) {
  const double exponent = drawScale(random, 0.3, 1);
  return {exponent, exponent * drawScale(random, lowestHeat, highestHeat), sweeps};
}

}  // namespace

std::optional<Joins> randomStart(const Network& network, uint64_t index, Random& random, const Budget& budget) {
  if (budget.isOutOfTime()) return std::nullopt;
  if (kindOf(index) == Start::greedy) return randomGreedyJoins(network, random, budget);
  if (kindOf(index) == Start::front) return frontJoins(network, random);
  return partitionJoins(network, random, budget);
}

Population::Population(const Network& network, const Joins& first, SliceLimits limits, uint64_t seed,
                       const Budget& budget)
    : network_(network), layout_(network), limits_(limits), seed_(seed), budget_(budget) {
  const std::optional<Tree> start = Tree::build(network, first);
  if (!start) throw Error("INTERNAL", "A path search began from a tree that is too large to cost.");
  BitTree tree(layout_, *start);
  Random random(seed);
  fitSlices(tree, limits, random);
  members_.push_back(tree.solution());
}

double Population::secondsPerTrial(size_t sweeps) const {
  constexpr double kStart = 3e-6;
  constexpr double kMove = 20e-9;
  constexpr double kWord = 2e-9;
  return network_.inputs.size() * (kStart + sweeps * (kMove + kWord * layout_.words())) * (limits_.any() ? 2 : 1);
}

std::optional<size_t> Population::parentOf(uint64_t trial) const {
  if (trial % kReheatPeriod != kReheatPeriod - 1) return std::nullopt;
  return trial / kReheatPeriod % members_.size();
}

Solution Population::fromNewStart(uint64_t index, size_t sweeps, Random& random) const {
  std::optional<Joins> joins = randomStart(network_, index, random, budget_);
  const std::optional<Tree> start = joins ? Tree::build(network_, std::move(*joins)) : std::nullopt;
  if (!start) return {};
  BitTree tree(layout_, *start);
  // A greedy tree is good only in its small parts; the others have a shape as a whole, which heat would melt.
  const double lowestHeat = kindOf(index) == Start::greedy ? 0.35 : 0.08;
  Solution unsliced = anneal(tree, drawCooling(random, lowestHeat, 0.7, sweeps), random, budget_);
  return limits_.any() ? fromMember(unsliced, sweeps, random) : unsliced;
}

Solution Population::fromMember(const Solution& member, size_t sweeps, Random& random) const {
  const std::optional<Tree> start = Tree::build(network_, member.joins);
  if (!start || budget_.isOutOfTime()) return {};
  BitTree tree(layout_, *start);
  for (const Mode mode : member.sliced) tree.slice(layout_.bitOfMode[mode]);
  const Cooling cooling = drawCooling(random, 0.1, 0.6, sweeps);
  if (limits_.any()) return annealSliced(tree, cooling, limits_, random, budget_);
  return anneal(tree, cooling, random, budget_);
}

void Population::runRound(size_t trials, size_t sweeps) {
  std::vector<Solution> results(trials);
  parallelFor(trials, [&](size_t index) {
    const uint64_t trial = trialsDone_ + index;
    Random random(deriveSeed(seed_, trial));
    const std::optional<size_t> parent = parentOf(trial);
    results[index] = parent ? fromMember(members_[*parent], sweeps, random)
                            : fromNewStart(trial - trial / kReheatPeriod, sweeps, random);
  });
  std::vector<Solution> next = members_;
  for (size_t index = 0; index < trials; index++) {
    const std::optional<size_t> parent = parentOf(trialsDone_ + index);
    if (!parent && results[index].logCost < kInfinity) {
      next.push_back(std::move(results[index]));
    } else if (parent && results[index].logCost < next[*parent].logCost) {
      next[*parent] = std::move(results[index]);
    }
  }
  std::ranges::stable_sort(next, {}, &Solution::logCost);
  next.resize(std::min(next.size(), kMembers));
  members_ = std::move(next);
  trialsDone_ += trials;
}

}  // namespace ketwork::paths
