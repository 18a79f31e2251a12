#include <algorithm>
#include <cmath>
#include <numeric>

#include "decoders/bp/engine.h"

namespace ketwork::decoders {

TannerGraph::TannerGraph(const Problem& problem, bool isSumProduct) : original(problem.checks().columns()) {
  constexpr size_t kBlock = 256;
  const SparseColumns& given = problem.checks();
  std::iota(original.begin(), original.end(), 0);
  for (size_t begin = 0; begin < original.size(); begin += kBlock) {
    std::stable_sort(original.begin() + begin, original.begin() + std::min(begin + kBlock, original.size()),
                     [&](uint32_t a, uint32_t b) { return given[a].size() < given[b].size(); });
  }

  checks.rows = given.rows;
  for (const uint32_t column : original) {
    const uint32_t degree = given[column].size();
    if (runs.empty() || runs.back().degree != degree) runs.push_back({checks.columns(), checks.columns(), degree});
    ++runs.back().end;
    checks.append(given[column]);
    weights.push_back(problem.weights()[column]);
    priors.push_back(isSumProduct ? std::exp(weights.back()) : weights.back());
  }
}

}  // namespace ketwork::decoders
