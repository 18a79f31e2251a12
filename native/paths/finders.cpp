#include "paths/finders.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>

#include "common/thread_pool.h"
#include "paths/annealing/slicer.h"
#include "paths/optimal.h"
#include "paths/population.h"
#include "paths/reconfigure.h"
#include "paths/starts/front.h"
#include "paths/starts/greedy.h"

namespace ketwork::paths {
namespace {

/// Up to these, `hyper` tries every tree: without a budget, and with one.
constexpr size_t kQuickExactOperands = 10;
constexpr size_t kExactOperands = 14;

/// Annealing works on at most this much of a network, since its bit sets grow as the square.
constexpr size_t kMaxAnnealedOperands = 2048;
constexpr size_t kMaxAnnealedModes = 32768;

/// Without a budget the search gets about as long as the contraction would take, within these bounds.
constexpr double kSecondsPerMultiplication = 2e-10;
constexpr double kLeastSecondsPerOperand = 2e-5;
constexpr double kMostQuickSeconds = 0.5;
/// A step below this cost takes less time than its reconfiguration.
constexpr double kQuickMinLogCost = 20;

Error tooLarge() {
  return {"LIMIT_EXCEEDED", "Contracting this network takes about 1e300 multiplications or more. Use a smaller one."};
}

Solution plainGreedy(const Network& network, const Budget& budget) {
  std::optional<Joins> joins = greedyJoins(network, budget);
  if (!joins) throw tooLarge();
  return evaluate(network, std::move(*joins));
}

/// Replaces `best` by the cheapest of the trees numbered from `first`, if that is better.
void tryTrees(const Network& network, uint64_t first, size_t count, Solution& best,
              const std::function<std::optional<Joins>(uint64_t)>& make) {
  std::vector<Solution> results(count);
  parallelFor(count, [&](size_t index) {
    if (std::optional<Joins> joins = make(first + index)) results[index] = evaluate(network, std::move(*joins));
  });
  for (Solution& result : results) {
    if (result.logCost < best.logCost) best = std::move(result);
  }
}

Tree treeOf(const Network& network, Joins joins) {
  std::optional<Tree> tree = Tree::build(network, std::move(joins));
  if (!tree) throw tooLarge();
  return std::move(*tree);
}

double quickSeconds(const Network& network, double logCost) {
  const double earned = kSecondsPerMultiplication * std::exp2(logCost);
  return std::min(std::max(earned, kLeastSecondsPerOperand * network.inputs.size()), kMostQuickSeconds);
}

/// A memory limit that is far out of reach should fail soon, not when the budget is spent.
bool isHopeless(const Network& network, const Population& population, const Budget& budget) {
  constexpr uint64_t kFairTrials = 48;
  constexpr double kFairSeconds = 1;
  const bool hadChance =
      population.trialsDone() >= kFairTrials || (budget.isTimed() && budget.elapsed() > kFairSeconds);
  return hadChance && network.logSize(population.best().sliced) > kHopelessLogSlices;
}

/// Rounds grow longer until their estimated time passes what the best tree so far is worth.
void evolveQuickly(const Network& network, Population& population, const Budget& budget) {
  constexpr size_t kTrials = 4;
  constexpr size_t kMostSweeps = 1024;
  double spent = 0;
  for (size_t sweeps = 16;; sweeps = std::min(2 * sweeps, kMostSweeps)) {
    const double allowed = quickSeconds(network, population.best().logCost);
    spent += kTrials * population.secondsPerTrial(sweeps);
    if (spent > allowed) return;
    population.runRound(kTrials, sweeps);
    budget.report(spent / allowed);
  }
}

/// Short rounds first, so that any budget gives a fair tree. They grow only while many would fit the time.
void evolveWithin(const Network& network, Population& population, const Budget& budget) {
  constexpr size_t kTrials = 16;
  constexpr double kRoundsWanted = 24;
  const size_t roundSize = budget.isTimed() ? std::max<size_t>(kTrials, 2 * threadCount()) : kTrials;
  const size_t mostSweeps = budget.isTimed() ? 1 << 16 : 1 << 12;
  size_t sweeps = budget.isTimed() ? 32 : 512;
  while (const uint64_t trials = budget.allow(roundSize, population.trialsDone())) {
    const double start = budget.elapsed();
    population.runRound(trials, sweeps);
    if (isHopeless(network, population, budget)) return;
    if (budget.elapsed() - start < budget.seconds() / kRoundsWanted) sweeps = std::min(2 * sweeps, mostSweeps);
  }
}

Solution evolve(const Network& network, const Joins& first, const Problem& problem, const Budget& budget) {
  if (network.inputs.size() < 3) return evaluate(network, first);
  Population population(network, first, problem.limits, problem.seed, budget);
  (budget.isGiven() ? evolveWithin : evolveQuickly)(network, population, budget);
  return population.best();
}

/// Fronts go first, since they are the quickest to make, and on a large network time may not allow the rest.
void tryStarts(const Network& network, uint64_t seed, Solution& best, const Budget& budget) {
  const size_t fronts = budget.isGiven() ? 12 : 4;
  const size_t others = budget.isGiven() ? 6 : 3;
  const double contractionSeconds = kSecondsPerMultiplication * std::exp2(best.logCost);
  if (!budget.isGiven() && contractionSeconds < kLeastSecondsPerOperand * network.inputs.size()) return;
  tryTrees(network, 0, fronts + others, best, [&](uint64_t index) -> std::optional<Joins> {
    if (budget.isOutOfTime()) return std::nullopt;
    Random random(deriveSeed(~seed, index));
    return index < fronts ? frontJoins(network, random) : randomStart(network, index, random, budget);
  });
}

/// Of a network that is too large to anneal, only the dearest part of the best start is annealed.
Solution search(const Network& network, const Problem& problem, const Budget& budget) {
  Solution start = plainGreedy(network, budget);
  size_t modes = 0;
  for (const Modes& input : network.inputs) modes += input.size();
  if (network.inputs.size() <= kMaxAnnealedOperands && modes <= kMaxAnnealedModes) {
    return evolve(network, start.joins, problem, budget);
  }
  tryStarts(network, problem.seed, start, budget);
  const Tree tree = treeOf(network, start.joins);
  Joins crownJoins;
  const Crown crown(tree, tree.root(), kMaxAnnealedOperands, kMaxAnnealedModes);
  const Reduction reduction = reduceToCrown(tree, crown, crownJoins);
  Solution found = evolve(reduction.rest, crownJoins, problem, budget);
  found.joins = reduction.expand(found.joins);
  return found;
}

/// It takes milliseconds, and so runs even when the time is up.
Solution polish(const Problem& problem, Solution found, const Budget& budget) {
  const Network slice = problem.network.slice(found.sliced);
  Tree tree = treeOf(slice, std::move(found.joins));
  const double minLogCost = budget.isGiven() ? 0 : kQuickMinLogCost - problem.network.logSize(found.sliced);
  reconfigure(tree, minLogCost, problem.limits.maxLogSize, budget.untimed());
  return evaluate(problem.network, std::move(tree.joins), std::move(found.sliced));
}

}  // namespace

Solution findGreedy(const Problem& problem, const Budget& budget) {
  constexpr uint64_t kBatch = 64;
  Solution best = plainGreedy(problem.network, budget);
  if (!budget.isGiven() || problem.network.inputs.size() < 3) return best;
  for (uint64_t done = 1;; done += kBatch) {
    const uint64_t trials = budget.allow(kBatch, done);
    if (trials == 0) return best;
    tryTrees(problem.network, done, trials, best, [&](uint64_t trial) -> std::optional<Joins> {
      if (budget.isOutOfTime()) return std::nullopt;
      Random random(deriveSeed(problem.seed, trial));
      return randomGreedyJoins(problem.network, random, budget);
    });
  }
}

Solution findOptimal(const Problem& problem, const Budget& budget) {
  const Network& network = problem.network;
  if (network.inputs.size() > kMaxOptimalOperands) {
    throw Error("LIMIT_EXCEEDED", "The path finder \"optimal\" takes up to " + std::to_string(kMaxOptimalOperands) +
                                      " operands, but got " + std::to_string(network.inputs.size()) +
                                      ". Use \"hyper\".");
  }
  const double logCeiling = plainGreedy(network, budget).logCost + 1e-6;
  std::optional<Joins> joins = optimalJoins(network, logCeiling, kInfinity, budget);
  if (!joins) throw Error("LIMIT_EXCEEDED", "The optimal path was not found in time. Give more seconds, or none.");
  return evaluate(network, std::move(*joins));
}

Solution findHyper(const Problem& problem, const Budget& budget) {
  const Network& network = problem.network;
  const size_t operands = network.inputs.size();
  if (operands < 3 ||
      (operands <= (budget.isGiven() ? kExactOperands : kQuickExactOperands) && !problem.limits.any())) {
    return findOptimal(problem, budget.untimed());
  }
  Solution greedy = plainGreedy(network, budget);
  // All the steps of simplification together stay below a thousandth of the greedy cost.
  const Reduction reduction = simplify(network, greedy.logCost - std::log2(1e3 * operands), budget);
  Solution found = search(reduction.rest, problem, budget);
  found = evaluate(network, reduction.expand(found.joins), std::move(found.sliced));
  const bool isGreedyBetter = !problem.limits.any() && greedy.logCost < found.logCost;
  return polish(problem, std::move(isGreedyBetter ? greedy : found), budget);
}

Solution findScheduled(Solution (*finder)(const Problem&, const Budget&), const Problem& problem,
                       const Budget& budget) {
  Solution found = finder(problem, budget);
  found.joins = treeOf(problem.network.slice(found.sliced), std::move(found.joins)).schedule();
  return found;
}

}  // namespace ketwork::paths
