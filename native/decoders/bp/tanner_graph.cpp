#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "decoders/bp/engine.h"

namespace ketwork::decoders {

TannerGraph::TannerGraph(const Problem& problem, bool isSumProduct) : original(problem.checks().columns()) {
  constexpr uint32_t kBlockRows = 32;
  const SparseColumns& given = problem.checks();
  const auto runOf = [&](uint32_t column) {
    const std::span<const uint32_t> rows = given[column];
    const uint32_t firstRow = rows.empty() ? 0 : rows.front() / kBlockRows * kBlockRows;
    return std::pair(firstRow, static_cast<uint32_t>(rows.size()));
  };
  std::iota(original.begin(), original.end(), 0);
  std::stable_sort(original.begin(), original.end(), [&](uint32_t a, uint32_t b) { return runOf(a) < runOf(b); });

  checks.rows = given.rows;
  for (const uint32_t column : original) {
    const auto [firstRow, degree] = runOf(column);
    if (runs.empty() || runs.back().firstRow != firstRow || runs.back().degree != degree) {
      runs.push_back({checks.columns(), checks.columns(), degree, firstRow});
    }
    ++runs.back().end;
    checks.append(given[column]);
    weights.push_back(problem.weights()[column]);
    priors.push_back(isSumProduct ? std::exp(weights.back()) : weights.back());
  }
}

SparseColumns TannerGraph::edgesByRow() const {
  SparseColumns columnForEachEdge{checks.rows, std::vector<uint32_t>(checks.indices.size() + 1), checks.indices};
  std::iota(columnForEachEdge.offsets.begin(), columnForEachEdge.offsets.end(), 0);
  return columnForEachEdge.transposed();
}

}  // namespace ketwork::decoders
