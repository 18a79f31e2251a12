#include "paths/starts/front.h"

#include <functional>
#include <queue>
#include <utility>

#include "paths/draws.h"

namespace ketwork::paths {
namespace {

using Holders = std::vector<std::vector<Node>>;

struct Outpost {
  Node operand;
  /// From it to each operand; 0 for those that it cannot reach.
  std::vector<double> distances;
};

/// The distances from `origin`, with the farthest operand.
Outpost spread(const Network& network, const Holders& holders, Node origin) {
  std::vector<double> distances(network.inputs.size());
  std::vector<bool> isCrossed(holders.size());
  std::vector<Node> order{origin};
  for (size_t next = 0; next < order.size(); next++) {
    for (const Mode mode : network.inputs[order[next]]) {
      if (isCrossed[mode]) continue;
      isCrossed[mode] = true;
      for (const Node other : holders[mode]) {
        if (other == origin || distances[other] > 0) continue;
        distances[other] = distances[order[next]] + 1;
        order.push_back(other);
      }
    }
  }
  return {order.back(), std::move(distances)};
}

/// An operand on the edge of the network: the farthest from a random one.
Outpost drawOutpost(const Network& network, const Holders& holders, Random& random) {
  const Node operand = spread(network, holders, drawIndex(random, network.inputs.size())).operand;
  return {operand, spread(network, holders, operand).distances};
}

/// The next operand is the one that enlarges the front least, with a pull toward those near its origin.
class Front {
 public:
  Front(const Network& network, Random& random)
      : network_(network),
        holders_(network.holders()),
        counts_(network.holderCounts()),
        isOnFront_(counts_.size()),
        isAbsorbed_(network.inputs.size()) {
    const auto [origin, distances] = drawOutpost(network, holders_, random);
    const std::vector<double> others = drawOutpost(network, holders_, random).distances;
    origin_ = origin;
    // Equal distances from one corner of a lattice lie on its long diagonals; equal differences from two, on its rows.
    const double repulsion = 1 - drawScale(random, 0.01, 1);
    const double pull = drawScale(random, 0.05, 16);
    const double noise = drawScale(random, 0.001, 1);
    for (Node operand = 0; operand < distances.size(); operand++) {
      scores_.push_back(pull * (distances[operand] - repulsion * others[operand] + noise * random.uniform()));
      for (const Mode mode : network.inputs[operand]) {
        if (counts_[mode] > 1) scores_[operand] += network.logExtents[mode];
      }
    }
  }

  Joins run() {
    const Node operands = network_.inputs.size();
    Joins joins;
    absorb(origin_);
    for (Node front = origin_; joins.size() + 1 < operands; front = operands + joins.size() - 1) {
      const Node operand = next();
      absorb(operand);
      joins.push_back({front, operand});
    }
    return joins;
  }

 private:
  Node next() {
    // Scores only fall, so an operand's newest entry comes out first.
    while (!neighbours_.empty() && isAbsorbed_[neighbours_.top().second]) neighbours_.pop();
    if (!neighbours_.empty()) return neighbours_.top().second;
    while (isAbsorbed_[firstLeft_]) firstLeft_++;
    return firstLeft_;
  }

  void absorb(Node operand) {
    isAbsorbed_[operand] = true;
    for (const Mode mode : network_.inputs[operand]) {
      // The mode no longer enlarges the front once it is on it, and leaves it with its last holder.
      const int savings = (isOnFront_[mode] ? 0 : 1) + (--counts_[mode] == 1 ? 1 : 0);
      isOnFront_[mode] = true;
      if (savings == 0) continue;
      for (const Node other : holders_[mode]) {
        if (isAbsorbed_[other]) continue;
        scores_[other] -= savings * network_.logExtents[mode];
        neighbours_.emplace(scores_[other], other);
      }
    }
  }

  using Entry = std::pair<double, Node>;

  const Network& network_;
  Holders holders_;
  /// By mode, the holders that are not absorbed, with the output.
  std::vector<uint32_t> counts_;
  std::vector<bool> isOnFront_;
  std::vector<bool> isAbsorbed_;
  std::vector<double> scores_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> neighbours_;
  Node origin_ = 0;
  Node firstLeft_ = 0;
};

}  // namespace

Joins frontJoins(const Network& network, Random& random) {
  return Front(network, random).run();
}

}  // namespace ketwork::paths
