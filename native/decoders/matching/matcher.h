#pragma once

#include <span>
#include <vector>

#include "decoders/matching/flooder.h"

namespace ketwork::decoders {

/// Alternating trees of regions: the primal half of sparse blossom. Outer regions grow and inner ones shrink.
///
/// A link names detection events and not regions, so a parent is found as the outermost region at a link's far end,
/// and nothing has to be repointed when a blossom forms or opens.
class Matcher {
 public:
  explicit Matcher(const MatchingGraph& graph) : flooder_(graph) {}

  std::span<Arc> arcs() { return flooder_.arcs(); }

  /// Finds the lightest set of columns that explains the events. If there is none, it returns false, with the columns
  /// of the pairs that it did match.
  bool match(std::span<const NodeId> events, std::vector<uint32_t>& columns);

 private:
  /// A region that joined a tree. It may have left again.
  struct Member {
    RegionId region;
    uint32_t next;
  };

  void joinTree(RegionId region, uint32_t tree);
  void collide(RegionId growing, Link link);
  void augment(RegionId outer, Link link);
  void dissolve(uint32_t tree, int32_t rate);

  /// The link towards the root; that of the root leads nowhere.
  Link upFrom(RegionId region);
  void formBlossom(RegionId first, RegionId second, Link link);
  void collapse(RegionId inner);
  void shatter(RegionId blossom);

  void collect(size_t events, std::vector<uint32_t>& columns);
  void collectInside(RegionId event, RegionId region, std::vector<uint32_t>& columns);

  Flooder flooder_;
  std::vector<RegionId> roots_;
  std::vector<uint32_t> newestMember_;
  std::vector<Member> members_;
  size_t treesLeft_ = 0;
  std::vector<Petal> cycle_;
  /// Blossoms still to be paired up inside, each with the event by which it is matched outwards.
  std::vector<std::pair<RegionId, RegionId>> pending_;
};

}  // namespace ketwork::decoders
