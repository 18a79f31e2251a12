#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "decoders/bp/engine.h"

namespace ketwork::decoders {

TannerGraph::TannerGraph(const Problem& problem, bool isSumProduct) : original(problem.checks().columns()) {
  constexpr uint32_t kBlockRows = 16;
  const SparseColumns& given = problem.checks();
  const auto runOf = [&](uint32_t column) {
    const std::span<const uint32_t> rows = given[column];
    const uint32_t rowsEnd = rows.empty() ? 0 : std::min(given.rows, (rows.back() / kBlockRows + 1) * kBlockRows);
    return std::pair(rowsEnd, static_cast<uint32_t>(rows.size()));
  };
  std::iota(original.begin(), original.end(), 0);
  std::stable_sort(original.begin(), original.end(), [&](uint32_t a, uint32_t b) { return runOf(a) < runOf(b); });

  checks.rows = given.rows;
  for (const uint32_t column : original) {
    const auto [rowsEnd, degree] = runOf(column);
    if (runs.empty() || runs.back().rowsEnd != rowsEnd || runs.back().degree != degree) {
      runs.push_back({checks.columns(), checks.columns(), degree, rowsEnd});
    }
    ++runs.back().end;
    checks.append(given[column]);
    weights.push_back(problem.weights()[column]);
    priors.push_back(isSumProduct ? std::exp(weights.back()) : weights.back());
  }

  byRow = checks.transposed();
  std::vector<uint32_t> nextEdge = byRow.offsets;
  for (const uint32_t row : checks.indices) edges.push_back(nextEdge[row]++);
}

}  // namespace ketwork::decoders
