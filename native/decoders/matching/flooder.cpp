#include "decoders/matching/flooder.h"

#include <algorithm>

namespace ketwork::decoders {

Flooder::Flooder(const MatchingGraph& graph)
    : graph_(graph), arcs_(graph.arcs), covers_(graph.boundary() + 1), visits_(graph.boundary() + 1) {
  covers_[graph.boundary()].region = Link::kBoundary;
  visits_[graph.boundary()].origin = Link::kBoundary;
}

void Flooder::clear() {
  for (const NodeId node : touched_) {
    covers_[node] = {};
    visits_[node].due = -1;
  }
  touched_.clear();
  regions_.clear();
  petals_.clear();
  paths_.clear();
  queue_.clear();
  now_ = 0;
}

void Flooder::start(std::span<const NodeId> events, std::vector<RegionId>& unmatched) {
  clear();
  touched_.assign(events.begin(), events.end());
  regions_.resize(events.size());
  for (RegionId region = 0; region < events.size(); ++region) {
    const NodeId node = events[region];
    regions_[region].rate = 1;
    regions_[region].source = regions_[region].newest = node;
    covers_[node] = {0, 1, region};
    visits_[node] = {.origin = region};
  }
  for (RegionId region = 0; region < events.size(); ++region) {
    if (regions_[region].rate == 1) tryToPair(region);
  }
  unmatched.clear();
  for (RegionId region = 0; region < events.size(); ++region) {
    if (regions_[region].rate == 0) continue;
    unmatched.push_back(region);
    schedule(events[region]);
  }
}

Flooder::Room Flooder::roomAround(NodeId node) const {
  Time radius = kHeaviest;
  uint64_t nearest = UINT64_MAX;
  for (uint32_t arc = graph_.firstArc[node]; arc < graph_.firstArc[node + 1]; ++arc) {
    const auto [to, weight] = arcs_[arc];
    radius = std::min(radius, weight - covers_[to].base);
    const uint64_t unlessGrowing = static_cast<uint64_t>(covers_[to].rate) - 1;
    nearest = std::min(nearest, (static_cast<uint64_t>(weight) << 32 | arc) | unlessGrowing);
  }
  return {radius, static_cast<uint32_t>(nearest)};
}

/// Most errors are one edge. Radii that make such an edge tight, and overlap nothing, are a state that the algorithm
/// can go on from, so the pair costs no event, and the flood still undoes it where that is better.
void Flooder::tryToPair(RegionId region) {
  const NodeId node = regions_[region].source;
  const Room room = roomAround(node);
  if (room.arc != kNone) {
    const auto [neighbour, weight] = arcs_[room.arc];
    const Room other = roomAround(neighbour);
    if (room.radius + other.radius < weight || arcs_[other.arc].weight < weight) return;
    const Time radius = std::clamp<Time>(weight / 2, weight - other.radius, room.radius);
    const Link link{region, covers_[neighbour].region, join(kNone, kNone, room.arc)};
    freeze(link.from, radius, link);
    freeze(link.to, weight - radius, link.reversed());
  } else if (graph_.firstArc[node] < graph_.firstArc[node + 1]) {
    // An arc to the boundary is a node's last.
    const uint32_t last = graph_.firstArc[node + 1] - 1;
    if (arcs_[last].to != graph_.boundary() || arcs_[last].weight != room.radius) return;
    freeze(region, room.radius, {region, Link::kBoundary, join(kNone, kNone, last)});
  }
}

void Flooder::freeze(RegionId region, Time radius, Link match) {
  regions_[region].base = radius;
  regions_[region].rate = 0;
  regions_[region].match = match;
  covers_[regions_[region].source] = {radius, 0, region};
}

/// Queues the first time at which an arc of the node becomes tight.
void Flooder::schedule(NodeId node) {
  const Cover own = covers_[node];
  const uint32_t first = graph_.firstArc[node];
  const uint32_t degree = graph_.firstArc[node + 1] - first;
  const Arc* arcs = arcs_.data() + first;
  const int degreeBits = graph_.degreeBits;
  uint64_t soonest = UINT64_MAX;
  for (uint32_t index = 0; index < degree; ++index) {
    const Cover other = covers_[arcs[index].to];
    const int32_t closingRate = own.rate + other.rate;
    const uint64_t time = static_cast<uint64_t>(arcs[index].weight - own.base - other.base) >> (closingRate == 2);
    const uint64_t unlessClosing = -static_cast<uint64_t>((closingRate <= 0) | (other.region == own.region));
    soonest = std::min(soonest, (time << degreeBits | index) | unlessClosing);
  }
  Visit& visit = visits_[node];
  if (soonest == UINT64_MAX) {
    visit.due = -1;
    return;
  }
  const auto time = static_cast<Time>(soonest >> degreeBits);
  visit.arc = first + (soonest & ((uint64_t{1} << degreeBits) - 1));
  if (visit.due != time) queue_.push(time, node);
  visit.due = time;
}

void Flooder::scheduleShrinking(RegionId id) {
  Region& region = regions_[id];
  const Time time = region.newest == region.source ? region.base : covers_[region.newest].base;
  region.due = std::min(time, now_ + EventQueue::kHorizon);
  queue_.push(region.due, id | kRegionEvent);
}

Obstacle Flooder::advance() {
  while (!queue_.empty()) {
    const EventQueue::Event event = queue_.pop();
    now_ = event.time;
    const Obstacle obstacle =
        event.subject & kRegionEvent ? shrink(event.subject ^ kRegionEvent) : visit(event.subject);
    if (obstacle.kind != Obstacle::none) return obstacle;
  }
  return {};
}

Obstacle Flooder::visit(NodeId node) {
  if (visits_[node].due != now_) return {};
  const Cover own = covers_[node];
  const uint32_t arc = visits_[node].arc;
  const auto [neighbour, weight] = arcs_[arc];
  const Cover other = covers_[neighbour];
  const int32_t closingRate = own.rate + other.rate;
  const bool isTight =
      closingRate > 0 && own.region != other.region && own.base + other.base + closingRate * now_ == weight;

  if (isTight && own.region != kNone && other.region != kNone) {
    // The node's other arcs get their look once the matcher has changed the rates.
    queue_.push(now_, node);
    const Link link{visits_[node].origin, visits_[neighbour].origin,
                    join(visits_[node].path, visits_[neighbour].path, arc)};
    if (own.rate == 1) return {Obstacle::collision, own.region, link};
    return {Obstacle::collision, other.region, link.reversed()};
  }
  visits_[node].due = -1;
  if (isTight && own.region == kNone) {
    spread(neighbour, node, arc);
  } else if (own.rate >= 0) {
    if (isTight) spread(node, neighbour, arc);
    schedule(node);
  }
  return {};
}

void Flooder::spread(NodeId from, NodeId to, uint32_t arc) {
  const RegionId region = covers_[from].region;
  covers_[to] = {-now_, 1, region};
  Visit& visit = visits_[to];
  visit.origin = visits_[from].origin;
  visit.path = join(visits_[from].path, kNone, arc);
  visit.previous = regions_[region].newest;
  regions_[region].newest = to;
  touched_.push_back(to);
  schedule(to);
}

Obstacle Flooder::shrink(RegionId id) {
  Region& region = regions_[id];
  if (region.rate != -1 || region.due != now_) return {};
  region.due = -1;
  const NodeId node = region.newest;
  if (node == region.source) {
    if (region.base == now_) return {Obstacle::collapse, id, {}};
  } else if (covers_[node].base == now_) {
    region.newest = visits_[node].previous;
    covers_[node] = {};
    schedule(node);
  }
  scheduleShrinking(id);
  return {};
}

template <typename Action>
void Flooder::forEachNode(RegionId region, Action action) {
  while (true) {
    for (NodeId node = regions_[region].newest; node != kNone; node = visits_[node].previous) action(node);
    for (const Petal& petal : petalsOf(region)) stack_.push_back(petal.region);
    if (stack_.empty()) return;
    region = stack_.back();
    stack_.pop_back();
  }
}

void Flooder::setRate(RegionId id, int32_t rate) {
  Region& region = regions_[id];
  const Time shift = (region.rate - rate) * now_;
  // Slowing down only puts events off, and those queued too early find that out when they come up.
  const bool speedsUp = rate > region.rate;
  region.base += shift;
  region.rate = rate;
  forEachNode(id, [&](NodeId node) {
    covers_[node].base += shift;
    covers_[node].rate = rate;
    if (speedsUp) schedule(node);
  });
  if (rate == -1) scheduleShrinking(id);
}

RegionId Flooder::makeBlossom(std::span<const Petal> cycle) {
  const RegionId id = regions_.size();
  Region& blossom = regions_.emplace_back();
  blossom.base = -now_;
  blossom.rate = 1;
  blossom.firstPetal = petals_.size();
  blossom.petalCount = cycle.size();
  petals_.insert(petals_.end(), cycle.begin(), cycle.end());
  for (const Petal& petal : cycle) {
    const Time shift = (regions_[petal.region].rate - 1) * now_;
    forEachNode(petal.region, [&](NodeId node) { covers_[node] = {covers_[node].base + shift, 1, id}; });
  }
  for (const Petal& petal : cycle) {
    Region& region = regions_[petal.region];
    if (region.rate != 1) forEachNode(petal.region, [&](NodeId node) { schedule(node); });
    region.base += region.rate * now_;
    region.rate = 0;
    region.blossom = id;
  }
  return id;
}

void Flooder::openBlossom(RegionId blossom) {
  regions_[blossom].rate = 0;
  for (const Petal& petal : petalsOf(blossom)) {
    Region& region = regions_[petal.region];
    region.base += now_;
    region.rate = -1;
    region.blossom = kNone;
    forEachNode(petal.region, [&](NodeId node) { covers_[node].region = petal.region; });
  }
}

PathId Flooder::join(PathId first, PathId second, uint32_t arc) {
  paths_.push_back({first, second, arc});
  return paths_.size() - 1;
}

void Flooder::appendColumns(PathId id, std::vector<uint32_t>& columns) {
  while (true) {
    for (; id != kNone; id = paths_[id].first) {
      if (paths_[id].arc != kNone) columns.push_back(graph_.columnOfArc[paths_[id].arc]);
      if (paths_[id].second != kNone) stack_.push_back(paths_[id].second);
    }
    if (stack_.empty()) return;
    id = stack_.back();
    stack_.pop_back();
  }
}

}  // namespace ketwork::decoders
