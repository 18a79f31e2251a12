#include "paths/starts/greedy.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>

#include "paths/draws.h"

namespace ketwork::paths {
namespace {

/// A mode on thousands of tensors, such as a batch mode, would otherwise make millions of pairs.
constexpr size_t kPartnersPerMode = 16;

struct Candidate {
  double logLeft;
  double logRight;
  double logResult;
  double logCost;
};

/// The lowest is joined first, and infinity never.
using Score = std::function<double(const Candidate&)>;

template <typename T>
using MinHeap = std::priority_queue<T, std::vector<T>, std::greater<>>;

/// The tensors of a network while it is contracted pair by pair.
class Contraction {
 public:
  Contraction(const Network& network, Score score)
      : network_(network), score_(std::move(score)), counts_(network.holderCounts()), holders_(counts_.size()) {
    for (const Modes& modes : network.inputs) add(modes);
  }

  bool isComplete() const { return joins_.size() + 1 == network_.inputs.size(); }
  const Joins& joins() const { return joins_; }

  /// The best pair that shares a mode.
  std::optional<Join> bestPair() {
    for (; !pairs_.empty(); pairs_.pop()) {
      const auto [score, left, right] = pairs_.top();
      if (isAlive_[left] && isAlive_[right]) return Join{left, right};
    }
    return std::nullopt;
  }

  Join smallestPair() {
    Join pair{};
    for (Node& node : pair) {
      while (!isAlive_[bySize_.top().second]) bySize_.pop();
      node = bySize_.top().second;
      bySize_.pop();
    }
    return pair;
  }

  /// Returns the cost of the step.
  double join(Join pair) {
    Modes kept = unionOf(modes_[pair[0]], modes_[pair[1]]);
    const double logCost = network_.logSize(kept);
    for (const Node node : pair) {
      for (const Mode mode : std::exchange(modes_[node], {})) counts_[mode]--;
      isAlive_[node] = false;
    }
    std::erase_if(kept, [&](Mode mode) { return counts_[mode] == 0; });
    for (const Mode mode : kept) counts_[mode]++;
    joins_.push_back(pair);
    add(std::move(kept));
    return logCost;
  }

  Reduction reduction() const {
    Reduction result{{{}, network_.output, network_.logExtents}, joins_, {}};
    for (Node node = 0; node < modes_.size(); node++) {
      if (!isAlive_[node]) continue;
      result.roots.push_back(node);
      result.rest.inputs.push_back(modes_[node]);
    }
    return result;
  }

 private:
  void add(Modes modes) {
    const Node node = modes_.size();
    logSizes_.push_back(network_.logSize(modes));
    modes_.push_back(std::move(modes));
    isAlive_.push_back(true);
    lastOffered_.push_back(node);
    bySize_.emplace(logSizes_[node], node);
    for (const Mode mode : modes_[node]) {
      offerPartners(node, holders_[mode]);
      holders_[mode].push_back(node);
    }
  }

  /// Pairs the node with the newest holders of a mode, and drops the dead ones that it meets.
  void offerPartners(Node node, std::vector<Node>& holders) {
    size_t living = 0;
    for (size_t at = holders.size(); at-- > 0 && living < kPartnersPerMode;) {
      const Node other = holders[at];
      if (!isAlive_[other]) {
        holders.erase(holders.begin() + at);
        continue;
      }
      living++;
      if (std::exchange(lastOffered_[other], node) == node) continue;
      const double score = score_(candidate(other, node));
      if (score < kInfinity) pairs_.emplace(score, other, node);
    }
  }

  Candidate candidate(Node left, Node right) const {
    Candidate result{logSizes_[left], logSizes_[right], 0, 0};
    const Modes& first = modes_[left];
    const Modes& second = modes_[right];
    for (size_t i = 0, j = 0; i < first.size() || j < second.size();) {
      const bool inFirst = i < first.size() && (j == second.size() || first[i] <= second[j]);
      const bool inSecond = j < second.size() && (i == first.size() || second[j] <= first[i]);
      const Mode mode = inFirst ? first[i] : second[j];
      result.logCost += network_.logExtents[mode];
      if (counts_[mode] > (inFirst && inSecond ? 2U : 1U)) result.logResult += network_.logExtents[mode];
      i += inFirst;
      j += inSecond;
    }
    return result;
  }

  const Network& network_;
  Score score_;
  /// By mode: how many living tensors have it, with the output; and some that have it or had it.
  std::vector<uint32_t> counts_;
  std::vector<std::vector<Node>> holders_;
  std::vector<Modes> modes_;
  std::vector<double> logSizes_;
  std::vector<bool> isAlive_;
  std::vector<Node> lastOffered_;
  MinHeap<std::tuple<double, Node, Node>> pairs_;
  MinHeap<std::pair<double, Node>> bySize_;
  Joins joins_;
};

/// The elements gained by a step, on a logarithmic scale that keeps the sign.
double growth(const Candidate& pair, double removedWeight) {
  const auto elements = [](double logSize) { return std::exp2(std::min(logSize, kMaxLogSize)); };
  return std::asinh(elements(pair.logResult) - removedWeight * (elements(pair.logLeft) + elements(pair.logRight)));
}

std::optional<Joins> joinAll(const Network& network, Score score, const std::function<bool()>& shouldStop) {
  Contraction contraction(network, std::move(score));
  while (!contraction.isComplete()) {
    const std::optional<Join> pair = contraction.bestPair();
    if (contraction.join(pair ? *pair : contraction.smallestPair()) > kMaxLogSize || shouldStop()) return std::nullopt;
  }
  return contraction.joins();
}

}  // namespace

std::optional<Joins> greedyJoins(const Network& network, const Budget& budget) {
  const auto score = [](const Candidate& pair) { return growth(pair, 1); };
  return joinAll(network, score, [&] {
    budget.throwIfCancelled();
    return false;
  });
}

std::optional<Joins> randomGreedyJoins(const Network& network, Random& random, const Budget& budget) {
  const double removedWeight = drawScale(random, 0.25, 16);
  const double noise = drawScale(random, 0.01, 2);
  const auto score = [&](const Candidate& pair) { return growth(pair, removedWeight) + noise * random.uniform(); };
  return joinAll(network, score, [&] { return budget.isOutOfTime(); });
}

Reduction simplify(const Network& network, double maxLogCost, const Budget& budget) {
  Contraction contraction(network, [&](const Candidate& pair) {
    const bool enlarges = pair.logResult > std::max(pair.logLeft, pair.logRight) + kLogTolerance;
    return enlarges || pair.logCost > maxLogCost ? kInfinity : pair.logCost;
  });
  while (const std::optional<Join> pair = contraction.bestPair()) {
    contraction.join(*pair);
    budget.throwIfCancelled();
  }
  return contraction.reduction();
}

}  // namespace ketwork::paths
