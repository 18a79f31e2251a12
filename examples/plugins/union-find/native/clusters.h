// Union-find decoding, after N. Delfosse and N. Nickerson (2017), with weighted edges. It allocates nothing, so the
// same code runs on the CPU and in a CUDA thread.
#pragma once

#include "graph.h"

#ifdef __CUDACC__
#define UNION_FIND_ANYWHERE __host__ __device__
#else
#define UNION_FIND_ANYWHERE
#endif

namespace union_find {

/// Grows a cluster round each fired check until it holds an even number of them or reaches the boundary. The edges that
/// joined clusters form a forest, and peeling that from its leaves gives the correction.
class Clusters {
 public:
  /// How many words of scratch memory one decoder needs.
  UNION_FIND_ANYWHERE static size_t scratchWords(const GraphView& graph) {
    return (size_t{graph.numChecks} + 1) * kNodeArrays + size_t{graph.numEdges} * 2;
  }

  UNION_FIND_ANYWHERE Clusters(const GraphView& graph, uint32_t* scratch) : graph_(graph), boundary_(graph.numChecks) {
    uint32_t** arrays[kNodeArrays] = {&parent_, &next_, &odd_, &fired_, &degree_, &treeEdges_, &active_};
    for (uint32_t** array : arrays) {
      *array = scratch;
      scratch += boundary_ + 1;
    }
    remaining_ = scratch;
    grown_ = scratch + graph.numEdges;
  }

  /// Calls `blame(edge)` for each edge of the correction, and returns whether that explains the shot.
  template <typename Blame>
  UNION_FIND_ANYWHERE bool decode(const uint8_t* shot, Blame&& blame) {
    start(shot);
    while (numActive_ > 0 && grow()) fuse();
    peel(blame);
    return numActive_ == 0;
  }

  /// The observables that the correction flips.
  UNION_FIND_ANYWHERE uint32_t predict(const uint8_t* shot) {
    uint32_t flips = 0;
    decode(shot, [&](uint32_t edge) { flips ^= graph_.edges[edge].observables; });
    return flips;
  }

 private:
  static constexpr size_t kNodeArrays = 7;
  static constexpr uint32_t kFullyGrown = UINT32_MAX;

  UNION_FIND_ANYWHERE void start(const uint8_t* shot) {
    numActive_ = 0;
    for (uint32_t node = 0; node <= boundary_; ++node) {
      parent_[node] = next_[node] = node;
      degree_[node] = treeEdges_[node] = 0;
      odd_[node] = fired_[node] = node < boundary_ ? (shot[node / 8] >> (node % 8)) & 1 : 0;
      if (fired_[node] != 0) active_[numActive_++] = node;
    }
    for (uint32_t edge = 0; edge < graph_.numEdges; ++edge) remaining_[edge] = graph_.edges[edge].length;
  }

  UNION_FIND_ANYWHERE uint32_t find(uint32_t node) {
    while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
    return node;
  }

  UNION_FIND_ANYWHERE uint32_t across(uint32_t edge, uint32_t node) const {
    return graph_.edges[edge].first ^ graph_.edges[edge].second ^ node;
  }

  /// Calls `visit(edge, root beyond it)` for each edge that leaves an active cluster.
  template <typename Visit>
  UNION_FIND_ANYWHERE void forEachWayOut(Visit&& visit) {
    for (uint32_t place = 0; place < numActive_; ++place) {
      const uint32_t root = active_[place];
      uint32_t node = root;
      do {
        for (uint32_t at = graph_.offsets[node]; at < graph_.offsets[node + 1]; ++at) {
          const uint32_t edge = graph_.incident[at];
          const uint32_t beyond = find(across(edge, node));
          if (beyond != root && remaining_[edge] != kFullyGrown) visit(edge, beyond);
        }
        node = next_[node];
      } while (node != root);
    }
  }

  /// Grows all active clusters until an edge is covered. False if they have no way out.
  UNION_FIND_ANYWHERE bool grow() {
    uint32_t step = kFullyGrown;
    forEachWayOut([&](uint32_t edge, uint32_t beyond) {
      const uint32_t needed = odd_[beyond] != 0 ? (remaining_[edge] + 1) / 2 : remaining_[edge];
      if (needed < step) step = needed;
    });
    numGrown_ = 0;
    forEachWayOut([&](uint32_t edge, uint32_t /*beyond*/) {
      if (remaining_[edge] > step) {
        remaining_[edge] -= step;
      } else {
        remaining_[edge] = kFullyGrown;
        grown_[numGrown_++] = edge;
      }
    });
    return numGrown_ > 0;
  }

  UNION_FIND_ANYWHERE void join(uint32_t edge) {
    const uint32_t ends[2] = {graph_.edges[edge].first, graph_.edges[edge].second};
    const uint32_t first = find(ends[0]);
    const uint32_t second = find(ends[1]);
    if (first == second) return;
    // The higher node is the root, so the boundary is always that of its cluster.
    const uint32_t root = first > second ? first : second;
    const uint32_t child = first ^ second ^ root;
    parent_[child] = root;
    odd_[root] = root == boundary_ ? 0 : odd_[root] ^ odd_[child];
    const uint32_t afterRoot = next_[root];
    next_[root] = next_[child];
    next_[child] = afterRoot;
    for (const uint32_t node : ends) {
      ++degree_[node];
      treeEdges_[node] ^= edge;
    }
  }

  UNION_FIND_ANYWHERE void fuse() {
    for (uint32_t place = 0; place < numGrown_; ++place) join(grown_[place]);
    // An odd cluster holds one that was active. Its mark is lifted meanwhile, so that it is listed once.
    uint32_t kept = 0;
    for (uint32_t place = 0; place < numActive_; ++place) {
      const uint32_t root = find(active_[place]);
      if (odd_[root] != 0) active_[kept++] = root;
      odd_[root] = 0;
    }
    numActive_ = kept;
    for (uint32_t place = 0; place < numActive_; ++place) odd_[active_[place]] = 1;
  }

  template <typename Blame>
  UNION_FIND_ANYWHERE void peel(Blame& blame) {
    for (uint32_t check = 0; check < boundary_; ++check) {
      uint32_t leaf = check;
      while (leaf != boundary_ && degree_[leaf] == 1) {
        const uint32_t edge = treeEdges_[leaf];
        const uint32_t stem = across(edge, leaf);
        if (fired_[leaf] != 0) blame(edge);
        fired_[stem] ^= fired_[leaf];
        degree_[leaf] = 0;
        --degree_[stem];
        treeEdges_[stem] ^= edge;
        leaf = stem;
      }
    }
  }

  GraphView graph_;
  uint32_t boundary_;
  uint32_t* parent_ = nullptr;
  /// The members of a cluster form a ring.
  uint32_t* next_ = nullptr;
  /// For a root: whether its cluster must still grow.
  uint32_t* odd_ = nullptr;
  uint32_t* fired_ = nullptr;
  /// The count of a node's edges in the forest, and their XOR, which at a leaf is the one edge.
  uint32_t* degree_ = nullptr;
  uint32_t* treeEdges_ = nullptr;
  uint32_t* active_ = nullptr;
  uint32_t numActive_ = 0;
  uint32_t* remaining_ = nullptr;
  uint32_t* grown_ = nullptr;
  uint32_t numGrown_ = 0;
};

}  // namespace union_find
