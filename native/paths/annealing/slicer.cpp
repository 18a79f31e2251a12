#include "paths/annealing/slicer.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ketwork::paths {
namespace {

/// Above the rounding of a sum of weights.
constexpr double kSlack = 1e-4;
/// Keeps a mode that is free to slice from dividing by zero.
constexpr double kLeastOverhead = 0.02;
constexpr double kNoise = 0.3;

bool meets(const BitTree& tree, const SliceLimits& limits) {
  return tree.logSlices() + kSlack >= limits.minLogSlices && tree.logWidth() <= limits.maxLogSize + kSlack;
}

/// For each bit, the share of the cost that is in steps with its mode.
std::vector<double> workShares(const BitTree& tree) {
  std::vector<double> shares(tree.layout->modeOfBit.size());
  double total = 0;
  for (const auto [left, right] : tree.joins) {
    const double cost = std::exp2(std::min(tree.weigh(left, right) / kWeightUnit, kMaxLogSize));
    tree.forEachBit(left, right, [&](size_t bit) { shares[bit] += cost; });
    total += cost;
  }
  for (double& share : shares) share /= total;
  return shares;
}

/// For each bit, the excess of the oversized tensors that have its mode; empty if none is oversized.
std::vector<double> reliefs(const BitTree& tree, double maxLogSize) {
  std::vector<double> result;
  for (Node node = 0; node < tree.nodeCount(); node++) {
    const double excess = tree.weigh(node, node) / kWeightUnit - maxLogSize;
    if (excess <= kSlack) continue;
    result.resize(tree.layout->modeOfBit.size());
    tree.forEachBit(node, node, [&](size_t bit) { result[bit] += excess; });
  }
  return result;
}

std::optional<uint32_t> nextBit(const BitTree& tree, double maxLogSize, Random& random) {
  const std::vector<double> work = workShares(tree);
  const std::vector<double> relief = reliefs(tree, maxLogSize);
  std::optional<uint32_t> best;
  double bestScore = 0;
  for (uint32_t bit = 0; bit < work.size(); bit++) {
    const double gain = tree.logExtent(bit) * (relief.empty() ? work[bit] : relief[bit]);
    if (gain == 0) continue;
    // The steps without the mode are repeated in every slice.
    const double overhead = std::log2(1 + (std::exp2(tree.logExtent(bit)) - 1) * std::max(1 - work[bit], 0.0));
    const double score = gain / (overhead + kLeastOverhead) * (1 + kNoise * random.uniform());
    if (score <= bestScore) continue;
    bestScore = score;
    best = bit;
  }
  return best;
}

}  // namespace

void fitSlices(BitTree& tree, const SliceLimits& limits, Random& random) {
  while (!meets(tree, limits)) {
    const std::optional<uint32_t> bit = nextBit(tree, limits.maxLogSize, random);
    if (!bit || tree.logSlices() > kHopelessLogSlices) return;
    tree.slice(*bit);
  }
  // Each in turn leaves the front of the list, and joins its end again if it is needed.
  for (size_t left = tree.slicedBits.size(); left > 0; left--) {
    const uint32_t bit = tree.slicedBits[0];
    tree.unslice(0);
    if (!meets(tree, limits)) tree.slice(bit);
  }
}

}  // namespace ketwork::paths
