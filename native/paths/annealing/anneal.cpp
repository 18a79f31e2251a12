#include "paths/annealing/anneal.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "paths/annealing/slicer.h"
#include "paths/draws.h"

namespace ketwork::paths {
namespace {

constexpr double kColdTemperature = 0.04;
/// The share of the stages, at the end, that take no move uphill.
constexpr double kQuenchShare = 0.04;
constexpr size_t kMinStages = 3;
/// A stage also pays for a table and an exact cost, which take about as long as a few sweeps.
constexpr size_t kMinSweepsPerStage = 16;
constexpr size_t kMaxSweepsPerStage = 64;
constexpr size_t kUsualStages = 40;
/// The share of the stages over which the size limit comes down to its final value.
constexpr double kSqueezeShare = 0.4;

struct Stages {
  size_t count;
  size_t sweepsEach;

  explicit Stages(size_t sweeps)
      : count(std::max(kMinStages, sweeps / std::clamp(sweeps / kUsualStages, kMinSweepsPerStage, kMaxSweepsPerStage))),
        sweepsEach(std::max<size_t>(sweeps / count, 1)) {}

  /// From 0 at the first stage to 1 at the last.
  double share(size_t stage) const { return static_cast<double>(stage) / (count - 1); }
};

Bath bathAt(const Cooling& cooling, double share, double maxLogSize) {
  const double cooled = share / (1 - kQuenchShare);
  if (cooled > 1) return {1, 0, maxLogSize};
  const auto between = [&](double start, double end) { return start * std::pow(end / start, cooled); };
  return {between(cooling.exponent, 1), between(cooling.temperature, kColdTemperature), maxLogSize};
}

void keepBetter(Solution& best, Solution other) {
  if (other.logCost < best.logCost) best = std::move(other);
}

}  // namespace

Solution anneal(BitTree& tree, const Cooling& cooling, Random& random, const Budget& budget) {
  const Stages stages(cooling.sweeps);
  Solution best = tree.solution();
  for (size_t stage = 0; stage < stages.count && !budget.isOutOfTime(); stage++) {
    KETWORK_PICK_SIMD(sweep)(tree, bathAt(cooling, stages.share(stage), kInfinity), stages.sweepsEach, random);
    keepBetter(best, tree.solution());
  }
  return best;
}

Solution annealSliced(BitTree& tree, const Cooling& cooling, const SliceLimits& limits, Random& random,
                      const Budget& budget) {
  const Stages stages(cooling.sweeps);
  const double excess = std::max(tree.logWidth() - limits.maxLogSize, 0.0);
  BitTree fitted = tree;
  fitSlices(fitted, limits, random);
  Solution best = fitted.solution();
  for (size_t stage = 0; stage < stages.count && !budget.isOutOfTime(); stage++) {
    const double share = stages.share(stage);
    const double slack = excess * std::max(1 - share / kSqueezeShare, 0.0);
    const SliceLimits present{limits.maxLogSize + slack, limits.minLogSlices};
    const Bath bath = bathAt(cooling, share, present.maxLogSize);
    // With one mode given back, the tree has the chance to do without it, or to prefer another.
    if (!tree.slicedBits.empty() && bath.temperature > 0) tree.unslice(drawIndex(random, tree.slicedBits.size()));
    KETWORK_PICK_SIMD(sweep)(tree, bath, (stages.sweepsEach + 1) / 2, random);
    fitSlices(tree, present, random);
    KETWORK_PICK_SIMD(sweep)(tree, bath, (stages.sweepsEach + 1) / 2, random);
    if (slack == 0) keepBetter(best, tree.solution());
  }
  return best;
}

}  // namespace ketwork::paths
