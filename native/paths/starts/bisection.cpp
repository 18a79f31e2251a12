#include "paths/starts/bisection.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>

#include "paths/draws.h"

namespace ketwork::paths {

void Hypergraph::addEdge(double weight, std::vector<Vertex> pins) {
  std::ranges::sort(pins);
  pins.erase(std::unique(pins.begin(), pins.end()), pins.end());
  if (pins.size() < 2) return;
  for (const Vertex pin : pins) edgesAt[pin].push_back(edges.size());
  edges.push_back({weight, std::move(pins)});
}

Hypergraph Hypergraph::image(const std::vector<Vertex>& images, size_t vertices) const {
  Hypergraph result(vertices);
  for (Vertex vertex = 0; vertex < size(); vertex++) {
    if (images[vertex] != kDropped) result.masses[images[vertex]] += masses[vertex];
  }
  for (const Edge& edge : edges) {
    std::vector<Vertex> pins;
    for (const Vertex pin : edge.pins) {
      if (images[pin] != kDropped) pins.push_back(images[pin]);
    }
    result.addEdge(edge.weight, std::move(pins));
  }
  return result;
}

namespace {

constexpr size_t kCoarsest = 24;
constexpr int kMaxPasses = 4;
/// A pass ends after this many moves that beat nothing.
constexpr size_t kPatience = 40;

/// Two sides, between which vertices move in order of gain. Each moves once in a pass.
class Cut {
 public:
  Cut(const Hypergraph& graph, std::vector<uint8_t> sides, Random& random)
      : graph_(graph), random_(random), sides_(std::move(sides)), pinCounts_(graph.edges.size()) {
    for (Vertex vertex = 0; vertex < graph.size(); vertex++) {
      masses_[sides_[vertex]] += graph.masses[vertex];
      for (const uint32_t edge : graph.edgesAt[vertex]) pinCounts_[edge][sides_[vertex]]++;
    }
  }

  const std::vector<uint8_t>& sides() const { return sides_; }

  /// With everything on side 0, grows side 1 from a random vertex until it has about `share` of the mass.
  void grow(double share) {
    const double wanted = share * masses_[0];
    startPass();
    std::optional<Vertex> vertex = drawIndex(random_, graph_.size());
    for (; vertex && masses_[1] < wanted; vertex = bestMove(1)) move(*vertex);
  }

  /// Moves through losses too, and then goes back to the best cut that it saw. Returns whether that is a new one.
  bool refine(double maxShare) {
    startPass();
    std::vector<Vertex> sinceBest;
    double gainSinceBest = 0;
    bool hasImproved = false;
    while (sinceBest.size() < kPatience) {
      const std::optional<Vertex> vertex = bestMove(maxShare);
      if (!vertex) break;
      gainSinceBest += gain(*vertex);
      move(*vertex);
      sinceBest.push_back(*vertex);
      if (gainSinceBest <= kLogTolerance) continue;
      sinceBest.clear();
      gainSinceBest = 0;
      hasImproved = true;
    }
    for (const Vertex vertex : sinceBest) flip(vertex);
    return hasImproved;
  }

 private:
  double gain(Vertex vertex) const {
    const int side = sides_[vertex];
    double total = 0;
    for (const uint32_t edge : graph_.edgesAt[vertex]) {
      if (pinCounts_[edge][side] == 1) total += graph_.edges[edge].weight;
      if (pinCounts_[edge][1 - side] == 0) total -= graph_.edges[edge].weight;
    }
    return total;
  }

  void offer(Vertex vertex) {
    if (!hasMoved_[vertex]) moves_.emplace(gain(vertex), random_.bits(), vertex);
  }

  void startPass() {
    moves_ = {};
    hasMoved_.assign(graph_.size(), false);
    for (Vertex vertex = 0; vertex < graph_.size(); vertex++) offer(vertex);
  }

  std::optional<Vertex> bestMove(double maxShare) {
    for (; !moves_.empty(); moves_.pop()) {
      const auto [offered, tieBreak, vertex] = moves_.top();
      const uint32_t mass = graph_.masses[vertex];
      const int side = sides_[vertex];
      const bool fits = masses_[side] > mass && masses_[1 - side] + mass <= maxShare * (masses_[0] + masses_[1]);
      if (fits && !hasMoved_[vertex] && offered == gain(vertex)) return vertex;
    }
    return std::nullopt;
  }

  void flip(Vertex vertex) {
    const int from = sides_[vertex];
    sides_[vertex] = 1 - from;
    masses_[from] -= graph_.masses[vertex];
    masses_[1 - from] += graph_.masses[vertex];
    for (const uint32_t edge : graph_.edgesAt[vertex]) {
      pinCounts_[edge][from]--;
      pinCounts_[edge][1 - from]++;
    }
  }

  void move(Vertex vertex) {
    flip(vertex);
    hasMoved_[vertex] = true;
    const int to = sides_[vertex];
    for (const uint32_t edge : graph_.edgesAt[vertex]) {
      // Gains depend only on whether a side has no pin or one.
      if (pinCounts_[edge][to] > 2 && pinCounts_[edge][1 - to] > 1) continue;
      for (const Vertex pin : graph_.edges[edge].pins) offer(pin);
    }
  }

  const Hypergraph& graph_;
  Random& random_;
  std::vector<uint8_t> sides_;
  std::array<uint32_t, 2> masses_{};
  std::vector<std::array<uint32_t, 2>> pinCounts_;
  std::vector<bool> hasMoved_;
  std::priority_queue<std::tuple<double, uint64_t, Vertex>> moves_;
};

/// Pairs each vertex, in random order, with the free neighbour that it is most tied to. Returns the number of groups.
size_t match(const Hypergraph& graph, std::vector<Vertex>& groups, Random& random) {
  std::vector<Vertex> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  for (size_t count = order.size(); count > 1; count--) std::swap(order[count - 1], order[drawIndex(random, count)]);
  groups.assign(graph.size(), Hypergraph::kDropped);
  std::vector<double> ties(graph.size());
  Vertex count = 0;
  for (const Vertex vertex : order) {
    if (groups[vertex] != Hypergraph::kDropped) continue;
    groups[vertex] = count;
    Vertex partner = vertex;
    for (const uint32_t edge : graph.edgesAt[vertex]) {
      const auto& [weight, pins] = graph.edges[edge];
      for (const Vertex pin : pins) {
        if (groups[pin] != Hypergraph::kDropped) continue;
        ties[pin] += weight / (pins.size() - 1) / graph.masses[pin];
        if (ties[pin] > ties[partner]) partner = pin;
      }
    }
    for (const uint32_t edge : graph.edgesAt[vertex]) {
      for (const Vertex pin : graph.edges[edge].pins) ties[pin] = 0;
    }
    groups[partner] = count++;
  }
  return count;
}

}  // namespace

std::vector<uint8_t> bisect(const Hypergraph& graph, double maxShare, Random& random, const Budget& budget) {
  budget.throwIfCancelled();
  std::vector<uint8_t> sides(graph.size());
  std::vector<Vertex> groups;
  const size_t groupCount = graph.size() > kCoarsest ? match(graph, groups, random) : graph.size();
  const bool shrinks = 10 * groupCount < 9 * graph.size();
  if (shrinks) {
    const std::vector<uint8_t> coarse = bisect(graph.image(groups, groupCount), maxShare, random, budget);
    for (Vertex vertex = 0; vertex < graph.size(); vertex++) sides[vertex] = coarse[groups[vertex]];
  }
  Cut cut(graph, std::move(sides), random);
  if (!shrinks) cut.grow(0.5 - (maxShare - 0.5) * random.uniform());
  for (int pass = 0; pass < kMaxPasses && !budget.isOutOfTime(); pass++) {
    if (!cut.refine(maxShare)) break;
  }
  return cut.sides();
}

}  // namespace ketwork::paths
