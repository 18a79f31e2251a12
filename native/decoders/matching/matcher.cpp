#include "decoders/matching/matcher.h"

#include <algorithm>
#include <utility>

namespace ketwork::decoders {
namespace {

size_t placeOf(std::span<const Petal> petals, RegionId region) {
  return std::find_if(petals.begin(), petals.end(), [&](const Petal& petal) { return petal.region == region; }) -
         petals.begin();
}

}  // namespace

bool Matcher::match(std::span<const NodeId> events, std::vector<uint32_t>& columns) {
  flooder_.start(events, roots_);
  members_.clear();
  newestMember_.assign(roots_.size(), kNone);
  for (uint32_t tree = 0; tree < roots_.size(); ++tree) joinTree(roots_[tree], tree);

  for (treesLeft_ = roots_.size(); treesLeft_ > 0;) {
    const Obstacle obstacle = flooder_.advance();
    if (obstacle.kind == Obstacle::none) break;
    if (obstacle.kind == Obstacle::collision) {
      collide(obstacle.region, obstacle.link);
    } else {
      collapse(obstacle.region);
    }
  }
  collect(events.size(), columns);
  return treesLeft_ == 0;
}

void Matcher::joinTree(RegionId region, uint32_t tree) {
  flooder_[region].tree = tree;
  members_.push_back({region, newestMember_[tree]});
  newestMember_[tree] = members_.size() - 1;
}

void Matcher::collide(RegionId growing, Link link) {
  const uint32_t tree = flooder_[growing].tree;
  uint32_t otherTree = kNone;
  if (link.to != Link::kBoundary) {
    const RegionId other = flooder_.outermost(link.to);
    otherTree = flooder_[other].tree;
    if (otherTree == tree) return formBlossom(growing, other, link);
    if (otherTree == kNone && flooder_[other].match.to != Link::kBoundary) {
      const RegionId partner = flooder_.outermost(flooder_[other].match.to);
      flooder_[other].toParent = link.reversed();
      joinTree(other, tree);
      joinTree(partner, tree);
      flooder_.setRate(other, -1);
      flooder_.setRate(partner, 1);
      return;
    }
    augment(other, link.reversed());
  }
  augment(growing, link);

  treesLeft_ -= otherTree == kNone ? 1 : 2;
  if (treesLeft_ == 0) return;
  // Outer regions stop first, so that the inner ones queue no collisions with them.
  for (const int32_t rate : {1, -1}) {
    dissolve(tree, rate);
    if (otherTree != kNone) dissolve(otherTree, rate);
  }
}

/// Matches the region along `link`, and swaps matched and unmatched links from there to the root.
void Matcher::augment(RegionId outer, Link link) {
  while (true) {
    const Link former = std::exchange(flooder_[outer].match, link);
    if (former.to == kNone || former.to == Link::kBoundary) return;
    Region& inner = flooder_[flooder_.outermost(former.to)];
    inner.match = inner.toParent;
    outer = flooder_.outermost(inner.toParent.to);
    link = inner.toParent.reversed();
  }
}

/// Stops those regions of the tree that have the given rate.
void Matcher::dissolve(uint32_t tree, int32_t rate) {
  for (uint32_t member = newestMember_[tree]; member != kNone; member = members_[member].next) {
    const RegionId region = members_[member].region;
    if (flooder_[region].tree != tree || flooder_[region].rate != rate) continue;
    flooder_[region].tree = kNone;
    flooder_.setRate(region, 0);
  }
}

Link Matcher::upFrom(RegionId region) {
  return flooder_[region].rate > 0 ? flooder_[region].match : flooder_[region].toParent;
}

void Matcher::formBlossom(RegionId first, RegionId second, Link link) {
  const auto parentOf = [&](RegionId region) {
    const Link up = upFrom(region);
    return up.to == kNone ? kNone : flooder_.outermost(up.to);
  };
  for (RegionId region = first; region != kNone; region = parentOf(region)) flooder_[region].isMarked = true;
  RegionId ancestor = second;
  while (!flooder_[ancestor].isMarked) ancestor = parentOf(ancestor);
  for (RegionId region = first; region != kNone; region = parentOf(region)) flooder_[region].isMarked = false;

  // From the common ancestor down to `first`, across to `second`, and up again.
  cycle_.assign(1, {first, link});
  for (RegionId region = first; region != ancestor; region = parentOf(region)) {
    cycle_.push_back({parentOf(region), upFrom(region).reversed()});
  }
  std::reverse(cycle_.begin(), cycle_.end());
  for (RegionId region = second; region != ancestor; region = parentOf(region))
    cycle_.push_back({region, upFrom(region)});

  const RegionId blossom = flooder_.makeBlossom(cycle_);
  flooder_[blossom].match = flooder_[ancestor].match;
  joinTree(blossom, flooder_[ancestor].tree);
  for (const Petal& petal : cycle_) flooder_[petal.region].tree = kNone;
}

void Matcher::collapse(RegionId inner) {
  if (flooder_[inner].petalCount > 0) return shatter(inner);
  // The event's parent and child now touch each other through it.
  const Link down = flooder_[inner].match;
  const Link up = flooder_[inner].toParent;
  formBlossom(flooder_.outermost(down.to), flooder_.outermost(up.to),
              {down.to, up.to, flooder_.join(down.path, up.path)});
}

/// The even way round the cycle, from the parent's petal to the child's, stays in the tree. The rest pair up.
void Matcher::shatter(RegionId id) {
  const Region blossom = flooder_[id];
  flooder_[id].tree = kNone;
  flooder_.openBlossom(id);
  const std::span<const Petal> petals = flooder_.petalsOf(id);
  const size_t count = petals.size();
  const size_t entry = placeOf(petals, flooder_.outermost(blossom.toParent.from));
  const size_t gap = (placeOf(petals, flooder_.outermost(blossom.match.from)) + count - entry) % count;
  const bool isForward = gap % 2 == 0;
  const size_t exit = isForward ? gap : count - gap;

  const auto place = [&](size_t step) { return (isForward ? entry + step : entry + count - step) % count; };
  const auto onward = [&](size_t step) {
    return isForward ? petals[place(step)].toNext : petals[place(step + 1)].toNext.reversed();
  };
  for (size_t step = 0; step < count; ++step) {
    const RegionId petal = petals[place(step)].region;
    const bool isEven = step % 2 == 0;
    const bool isInTree = step <= exit;
    Region& region = flooder_[petal];
    if (step == exit) {
      region.match = blossom.match;
    } else {
      region.match = isEven == isInTree ? onward(step) : onward(step - 1).reversed();
    }
    if (isInTree && isEven) region.toParent = step == 0 ? blossom.toParent : onward(step - 1).reversed();
    if (isInTree) joinTree(petal, blossom.tree);
    flooder_.setRate(petal, !isInTree ? 0 : isEven ? -1 : 1);
  }
}

void Matcher::collect(size_t events, std::vector<uint32_t>& columns) {
  columns.clear();
  for (RegionId event = 0; event < events; ++event) {
    const RegionId region = flooder_.outermost(event);
    const Link match = flooder_[region].match;
    if (match.from != event) continue;
    if (event < match.to) flooder_.appendColumns(match.path, columns);
    if (region != event) collectInside(event, region, columns);
  }
}

void Matcher::collectInside(RegionId outwardEvent, RegionId outermost, std::vector<uint32_t>& columns) {
  pending_.assign(1, {outwardEvent, outermost});
  while (!pending_.empty()) {
    const auto [event, region] = pending_.back();
    pending_.pop_back();
    // At each level, the petal that holds the event is matched outwards, and the others pair up round the cycle.
    for (RegionId holder = event; holder != region; holder = flooder_[holder].blossom) {
      const std::span<const Petal> petals = flooder_.petalsOf(flooder_[holder].blossom);
      const size_t base = placeOf(petals, holder);
      for (size_t step = 1; step < petals.size(); step += 2) {
        const Petal& petal = petals[(base + step) % petals.size()];
        flooder_.appendColumns(petal.toNext.path, columns);
        pending_.emplace_back(petal.toNext.from, petal.region);
        pending_.emplace_back(petal.toNext.to, petals[(base + step + 1) % petals.size()].region);
      }
    }
  }
}

}  // namespace ketwork::decoders
