#include "statevector/multinomial.h"

#include <cmath>

#include "common/error.h"

namespace ketwork::statevector {
namespace {

/// A binary tree of sums, down which shots are split binomially. No sum is ever subtracted from another, so rounding
/// cannot send a shot into a subtree of weight zero.
class SumTree {
 public:
  static constexpr size_t kRoot = 1;

  explicit SumTree(std::span<const double> weights) : firstLeaf_(std::bit_ceil(weights.size())), sums_(2 * firstLeaf_) {
    std::copy(weights.begin(), weights.end(), &sums_[firstLeaf_]);
    for (size_t node = firstLeaf_ - 1; node > 0; --node) sums_[node] = sums_[2 * node] + sums_[2 * node + 1];
    requireSampleable(sums_[kRoot]);
  }

  void deal(size_t node, uint64_t shots, Random& random, std::vector<IndexCount>& shares) const {
    if (shots == 0) return;
    if (shots == 1) {
      while (node < firstLeaf_) node = 2 * node + (random.uniform() < leftShare(node) ? 0 : 1);
    }
    if (node >= firstLeaf_) {
      shares.push_back({node - firstLeaf_, shots});
      return;
    }
    const uint64_t left = random.binomial(shots, leftShare(node));
    deal(2 * node, left, random, shares);
    deal(2 * node + 1, shots - left, random, shares);
  }

  void halve(size_t node, SeededShots part, Mask qubits, Mask varying, std::vector<SeededShots>& blocks) const {
    if (part.count == 0) return;
    if (qubits == 0) return blocks.push_back(part);
    const Mask highest = std::bit_floor(qubits);
    const bool varies = (varying & highest) != 0;
    const uint64_t left = varies ? Random(part.seed).binomial(part.count, leftShare(node)) : part.count;
    const size_t first = varies ? 2 * node : node;
    const Mask rest = qubits ^ highest;
    halve(first, {part.index, left, deriveSeed(part.seed, 0)}, rest, varying, blocks);
    halve(first + 1, {part.index | highest, part.count - left, deriveSeed(part.seed, 1)}, rest, varying, blocks);
  }

 private:
  /// What would be lost in rounding on the right is dropped on the left too. Otherwise an amplitude that is 0 by one
  /// order of gates, and 1e-17 by another, would change how many random numbers are drawn.
  double leftShare(size_t node) const {
    const double share = sums_[2 * node] / sums_[node];
    return share < 0x1p-54 ? 0 : share;
  }

  size_t firstLeaf_;
  std::vector<double> sums_;
};

}  // namespace

void requireSampleable(double totalWeight) {
  requireArgument(totalWeight > 0 && std::isfinite(totalWeight), "A state of zero or infinite norm cannot be sampled.");
}

std::vector<IndexCount> drawMultinomial(std::span<const double> weights, uint64_t shots, Random& random) {
  std::vector<IndexCount> shares;
  SumTree(weights).deal(SumTree::kRoot, shots, random, shares);
  return shares;
}

std::vector<SeededShots> dealToBlocks(std::span<const double> weights, Mask qubits, Mask varying, uint64_t shots,
                                      uint64_t seed) {
  std::vector<SeededShots> blocks;
  SumTree(weights).halve(SumTree::kRoot, {0, shots, seed}, qubits, varying, blocks);
  return blocks;
}

}  // namespace ketwork::statevector
