#include "statevector/multinomial.h"

#include <cmath>

#include "common/error.h"

namespace ketwork::statevector {
namespace {

/// Walks down a binary tree of sums, splitting the shots binomially at each node. No sum is ever subtracted from
/// another, so rounding cannot send a shot into a subtree of weight zero.
class Dealer {
 public:
  Dealer(std::span<const double> weights, Random& random)
      : firstLeaf_(std::bit_ceil(weights.size())), sums_(2 * firstLeaf_), random_(random) {
    std::copy(weights.begin(), weights.end(), &sums_[firstLeaf_]);
    for (size_t node = firstLeaf_ - 1; node > 0; --node) sums_[node] = sums_[2 * node] + sums_[2 * node + 1];
    requireSampleable(sums_[1]);
  }

  void deal(size_t node, uint64_t shots, std::vector<IndexCount>& shares) {
    if (shots == 0) return;
    if (shots == 1) {
      while (node < firstLeaf_) node = 2 * node + (random_.uniform() < leftShare(node) ? 0 : 1);
    }
    if (node >= firstLeaf_) {
      shares.push_back({node - firstLeaf_, shots});
      return;
    }
    const uint64_t left = random_.binomial(shots, leftShare(node));
    deal(2 * node, left, shares);
    deal(2 * node + 1, shots - left, shares);
  }

 private:
  double leftShare(size_t node) const { return sums_[2 * node] / sums_[node]; }

  size_t firstLeaf_;
  std::vector<double> sums_;
  Random& random_;
};

}  // namespace

void requireSampleable(double totalWeight) {
  requireArgument(totalWeight > 0 && std::isfinite(totalWeight), "A state of zero or infinite norm cannot be sampled.");
}

std::vector<IndexCount> drawMultinomial(std::span<const double> weights, uint64_t shots, Random& random) {
  std::vector<IndexCount> shares;
  Dealer(weights, random).deal(1, shots, shares);
  return shares;
}

}  // namespace ketwork::statevector
