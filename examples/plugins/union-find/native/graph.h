#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

namespace union_find {

/// One error. The nodes are the checks, and then one for the boundary.
struct Edge {
  uint32_t first;
  uint32_t second;
  /// The less likely the error, the longer.
  uint32_t length;
  /// Bit i is set if it flips observable i.
  uint32_t observables;
};

/// A graph in the memory of the host or of a GPU.
struct GraphView {
  uint32_t numChecks;
  uint32_t numEdges;
  const Edge* edges;
  /// The edges at check c are `incident[offsets[c]]` up to, and without, `incident[offsets[c + 1]]`.
  const uint32_t* offsets;
  const uint32_t* incident;
};

struct Graph {
  uint32_t numChecks;
  std::vector<Edge> edges;
  std::vector<uint32_t> offsets{0};
  std::vector<uint32_t> incident;

  Graph(uint32_t checks, std::vector<Edge> given) : numChecks(checks), edges(std::move(given)) {
    std::vector<std::vector<uint32_t>> edgesAt(size_t{checks} + 1);
    for (uint32_t index = 0; index < edges.size(); ++index) {
      const Edge& edge = edges[index];
      if (edge.first > checks || edge.second > checks) throw std::invalid_argument("An edge leaves the graph.");
      edgesAt[edge.first].push_back(index);
      edgesAt[edge.second].push_back(index);
    }
    for (uint32_t check = 0; check < checks; ++check) {
      incident.insert(incident.end(), edgesAt[check].begin(), edgesAt[check].end());
      offsets.push_back(static_cast<uint32_t>(incident.size()));
    }
  }

  /// A shot has a bit for each check, the first check the lowest bit of the first byte.
  size_t shotBytes() const { return (size_t{numChecks} + 7) / 8; }

  GraphView view() const {
    return {numChecks, static_cast<uint32_t>(edges.size()), edges.data(), offsets.data(), incident.data()};
  }
};

}  // namespace union_find
