#pragma once

#include <cstdint>
#include <vector>

#include "common/random.h"
#include "paths/budget.h"

namespace ketwork::paths {

using Vertex = uint32_t;

struct Hypergraph {
  struct Edge {
    double weight;
    std::vector<Vertex> pins;
  };

  static constexpr Vertex kDropped = UINT32_MAX;

  /// How many operands each vertex stands for.
  std::vector<uint32_t> masses;
  std::vector<Edge> edges;
  /// By vertex.
  std::vector<std::vector<uint32_t>> edgesAt;

  explicit Hypergraph(size_t vertices) : masses(vertices), edgesAt(vertices) {}

  size_t size() const { return masses.size(); }
  /// An edge with fewer than two distinct pins cannot be cut, and is left out.
  void addEdge(double weight, std::vector<Vertex> pins);
  /// The graph in which vertex v has become `images[v]`: several may merge, and some may be `kDropped`.
  Hypergraph image(const std::vector<Vertex>& images, size_t vertices) const;
};

/// The side, 0 or 1, of each of two or more vertices, such that the edges cut are light and neither side is empty.
/// It aims to leave no side more than `maxShare` of the mass. Multilevel, with Fiduccia and Mattheyses' refinement.
std::vector<uint8_t> bisect(const Hypergraph& graph, double maxShare, Random& random, const Budget& budget);

}  // namespace ketwork::paths
