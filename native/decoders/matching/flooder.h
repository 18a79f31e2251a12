#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "decoders/matching/event_queue.h"
#include "decoders/matching/graph.h"

namespace ketwork::decoders {

/// Region `i` starts at the `i`th detection event; blossoms come after those.
using RegionId = uint32_t;
using PathId = uint32_t;

/// A shortest path between two detection events, each named by its first region, or from one to the boundary.
struct Link {
  static constexpr RegionId kBoundary = kNone - 1;

  RegionId from = kNone;
  RegionId to = kNone;
  PathId path = kNone;

  Link reversed() const { return {to, from, path}; }
};

/// A region in a blossom's cycle, and its link to the next.
struct Petal {
  RegionId region;
  Link toNext;
};

/// A ball round a detection event or round an odd cycle of regions. Its radius, a dual variable, is base + rate * time.
struct Region {
  Time base = 0;
  /// When its shrinking next needs a look.
  Time due = -1;
  int32_t rate = 0;
  RegionId blossom = kNone;
  /// The node that it reached last; the others follow by `Visit::previous`.
  NodeId newest = kNone;
  /// The detection event, or none for a blossom.
  NodeId source = kNone;
  uint32_t firstPetal = 0;
  uint32_t petalCount = 0;

  Link match;
  /// For an inner region of an alternating tree. An outer region's parent is its match.
  Link toParent;
  uint32_t tree = kNone;
  bool isMarked = false;
};

/// What stops the flood until the matcher has dealt with it.
struct Obstacle {
  enum Kind {
    /// Nothing is left to happen.
    none,
    /// The growing `region` has met another, or the boundary, along `link`.
    collision,
    /// The shrinking `region` has reached radius zero.
    collapse
  };

  Kind kind = none;
  RegionId region = kNone;
  Link link;
};

/// Grows and shrinks regions over the graph: the dual half of sparse blossom (arXiv:2303.15933).
///
/// Invariant: if two regions, or a region and an empty node, are closing in along an edge, then one of the edge's ends
/// has an event queued no later than they meet.
class Flooder {
 public:
  explicit Flooder(const MatchingGraph& graph);

  /// This flooder's own copy, whose weights may be lowered between shots.
  std::span<Arc> arcs() { return arcs_; }
  Region& operator[](RegionId region) { return regions_[region]; }
  std::span<const Petal> petalsOf(RegionId blossom) const {
    return {petals_.data() + regions_[blossom].firstPetal, regions_[blossom].petalCount};
  }
  RegionId outermost(RegionId event) const { return covers_[regions_[event].source].region; }

  /// Gives each detection event a region, and matches those that are plainly pairs. The others are left growing.
  void start(std::span<const NodeId> events, std::vector<RegionId>& unmatched);
  Obstacle advance();

  void setRate(RegionId region, int32_t rate);
  /// Wraps the cycle in a growing region.
  RegionId makeBlossom(std::span<const Petal> cycle);
  /// Leaves the petals of a collapsed blossom on their own, still shrinking; each then needs `setRate`.
  void openBlossom(RegionId blossom);

  PathId join(PathId first, PathId second, uint32_t arc = kNone);
  void appendColumns(PathId path, std::vector<uint32_t>& columns);

 private:
  /// How far past a node its outermost region reaches: base + rate * time. Keeping this at every node, and apart from
  /// the rest, makes the look at a neighbour one load with no branch.
  struct Cover {
    Time base = 0;
    int32_t rate = 0;
    RegionId region = kNone;
  };

  struct Visit {
    /// The time of the node's queued event; others in the queue are stale.
    Time due = -1;
    /// The arc that the event was queued for.
    uint32_t arc = 0;
    /// The detection event that the node was reached from, and the way back to it.
    RegionId origin = kNone;
    PathId path = kNone;
    NodeId previous = kNone;
  };

  /// Paths share their beginnings. Remembering them costs a store for each step, and spares a search afterwards.
  struct Path {
    PathId first;
    PathId second;
    uint32_t arc;
  };

  /// How far a region could grow from a node, and its nearest neighbour that is still unmatched.
  struct Room {
    Time radius;
    uint32_t arc;
  };

  static constexpr uint32_t kRegionEvent = 1U << 31;

  void clear();
  Room roomAround(NodeId node) const;
  void tryToPair(RegionId region);
  void freeze(RegionId region, Time radius, Link match);

  void schedule(NodeId node);
  void scheduleShrinking(RegionId region);
  Obstacle visit(NodeId node);
  Obstacle shrink(RegionId region);
  void spread(NodeId from, NodeId to, uint32_t arc);

  template <typename Action>
  void forEachNode(RegionId region, Action action);

  const MatchingGraph& graph_;
  std::vector<Arc> arcs_;
  std::vector<Cover> covers_;
  std::vector<Visit> visits_;
  std::vector<NodeId> touched_;
  std::vector<Region> regions_;
  std::vector<Petal> petals_;
  std::vector<Path> paths_;
  std::vector<uint32_t> stack_;
  EventQueue queue_;
  Time now_ = 0;
};

}  // namespace ketwork::decoders
