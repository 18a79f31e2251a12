#include "paths/optimal.h"

#include <bit>
#include <cmath>
#include <vector>

namespace ketwork::paths {
namespace {

/// A set of operands, one bit each.
using Subset = uint32_t;

constexpr Subset kSubsetsBetweenChecks = 256;

/// Turns each entry into the sum over its subsets.
void sumOverSubsets(std::vector<double>& values) {
  for (Subset bit = 1; bit < values.size(); bit <<= 1) {
    for (Subset set = bit; set < values.size(); set = (set + 1) | bit) values[set] += values[set ^ bit];
  }
}

/// Dynamic programming over subsets. Joining S and T loops over the modes that touch either, less those that have
/// been summed inside S or inside T, so two tables give the cost of any step in constant time.
class SubsetSearch {
 public:
  explicit SubsetSearch(const Network& network)
      : operands_(network.inputs.size()),
        all_((Subset{1} << operands_) - 1),
        enclosed_(all_ + 1),
        summed_(all_ + 1),
        costs_(all_ + 1),
        splits_(all_ + 1) {
    std::vector<Subset> holders(network.logExtents.size());
    for (Node operand = 0; operand < operands_; operand++) {
      for (const Mode mode : network.inputs[operand]) holders[mode] |= Subset{1} << operand;
    }
    std::vector<bool> isKept(holders.size());
    for (const Mode mode : network.output) isKept[mode] = true;
    for (Mode mode = 0; mode < holders.size(); mode++) {
      if (holders[mode] == 0) continue;
      enclosed_[holders[mode]] += network.logExtents[mode];
      if (!isKept[mode]) summed_[holders[mode]] += network.logExtents[mode];
    }
    sumOverSubsets(enclosed_);
    sumOverSubsets(summed_);
    // An operand still has the modes that are its alone.
    for (Node operand = 0; operand < operands_; operand++) summed_[Subset{1} << operand] = 0;
  }

  std::optional<Joins> run(double logCeiling, double maxLogSize, const Budget& budget) {
    const double ceiling = std::exp2(logCeiling + kLogTolerance);
    for (Subset set = 1; set <= all_; set++) {
      if (set % kSubsetsBetweenChecks == 0 && budget.isOutOfTime()) return std::nullopt;
      if (std::has_single_bit(set)) continue;
      const double touched = enclosed_[all_] - enclosed_[all_ ^ set];
      const double logSize = touched - summed_[set];
      const bool isTooLarge = set != all_ && logSize > std::fmin(maxLogSize, logCeiling) + kLogTolerance;
      costs_[set] = kInfinity;
      if (!isTooLarge) split(set, touched, ceiling);
    }
    if (costs_[all_] == kInfinity) return std::nullopt;
    Joins joins;
    collect(all_, joins);
    return joins;
  }

 private:
  void split(Subset set, double touched, double ceiling) {
    // No step costs less than the size of its result.
    const double leastStep = std::exp2(touched - summed_[set] - kLogTolerance);
    const Subset others = set & (set - 1);
    double best = ceiling;
    for (Subset part = others; part != 0; part = (part - 1) & others) {
      const double below = costs_[part] + costs_[set ^ part];
      if (below + leastStep >= best) continue;
      const double cost = below + std::exp2(touched - summed_[part] - summed_[set ^ part]);
      if (cost >= best) continue;
      costs_[set] = best = cost;
      splits_[set] = part;
    }
  }

  Node collect(Subset set, Joins& joins) const {
    if (std::has_single_bit(set)) return std::countr_zero(set);
    const Node left = collect(set ^ splits_[set], joins);
    const Node right = collect(splits_[set], joins);
    joins.push_back({left, right});
    return operands_ + joins.size() - 1;
  }

  Node operands_;
  Subset all_;
  /// By subset: the modes that no other operand has, and those of them that are not in the output.
  std::vector<double> enclosed_;
  std::vector<double> summed_;
  /// In multiplications.
  std::vector<double> costs_;
  std::vector<Subset> splits_;
};

}  // namespace

std::optional<Joins> optimalJoins(const Network& network, double logCeiling, double maxLogSize, const Budget& budget) {
  return SubsetSearch(network).run(logCeiling, maxLogSize, budget);
}

}  // namespace ketwork::paths
