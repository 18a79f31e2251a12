#include "mps/split.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "linalg/right_svd.h"

namespace ketwork::mps {
namespace {

/// The eigenvalues of M* M are the weights to about 1e-16 of their sum, so they can tell a share this large from zero.
constexpr double kResolvedWeight = 1e-13;
constexpr size_t kLeastSizeForGram = 12;
/// What rounding alone gives the singular values that should be zero.
constexpr double kRoundingWeight = 1e-29;

struct Cut {
  size_t kept;
  double discarded;
};

/// The values fall.
Cut chooseCut(const std::vector<double>& values, const Truncation& truncation) {
  if (values[0] == 0) return {1, 0};
  const auto weightOf = [&](double value) { return (value / values[0]) * (value / values[0]); };
  const double total = std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(), weightOf);
  Cut cut{values.size(), 0};
  for (; cut.kept > 1; --cut.kept) {
    const double more = cut.discarded + weightOf(values[cut.kept - 1]) / total;
    if (cut.kept <= truncation.maxBond && more > truncation.cutoff) break;
    cut.discarded = more;
  }
  return cut;
}

TruncatedSplit bySvd(View matrix, const Truncation& truncation, const Settings& settings) {
  auto [values, vh] = linalg::rightSvd(matrix, settings);
  const Cut cut = chooseCut(values, truncation);
  values.resize(cut.kept);
  if (cut.kept < vh.rows()) vh = Matrix(vh.view().rowRange(0, cut.kept));
  return {std::move(vh), std::move(values), cut.discarded};
}

/// M* M. Only the blocks on and below the diagonal are multiplied out.
Matrix gramMatrix(View matrix, const Settings& settings) {
  constexpr size_t kBlock = 48;
  const size_t size = matrix.columns;
  Matrix gram = zeros(size, size);
  for (size_t first = 0; first < size; first += kBlock) {
    const size_t width = std::min(kBlock, size - first);
    linalg::multiply(matrix.columnRange(first, size - first).adjoint(), matrix.columnRange(first, width),
                     gram.output().block(first, first, size - first, width), 1, 0, settings);
  }
  for (size_t row = 0; row < size; ++row) {
    for (size_t column = row + 1; column < size; ++column) gram(row, column) = std::conj(gram(column, row));
  }
  return gram;
}

/// Faster than the SVD, but blind to small weights. It gives nothing if the cut would rest on those.
std::optional<TruncatedSplit> byGram(View matrix, const Truncation& truncation, const Settings& settings) {
  const auto [weights, vectors] = linalg::hermitianEigen(gramMatrix(matrix, settings).view(), settings);
  std::vector<double> values(weights.rbegin(), weights.rend());
  for (double& value : values) value = std::sqrt(std::max(value, 0.0));
  const Cut cut = chooseCut(values, truncation);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double deciding = cut.kept < values.size() ? cut.discarded : weights[0] / total;
  if (std::max(truncation.cutoff, deciding) < kResolvedWeight) return std::nullopt;

  values.resize(cut.kept);
  Matrix basis(cut.kept, matrix.columns);
  for (size_t column = 0; column < basis.columns(); ++column) {
    for (size_t row = 0; row < cut.kept; ++row)
      basis(row, column) = std::conj(vectors(column, weights.size() - 1 - row));
  }
  return TruncatedSplit{std::move(basis), std::move(values), cut.discarded};
}

bool isWorthTryingGram(View matrix, const Truncation& truncation, double leastBefore) {
  if (matrix.columns < kLeastSizeForGram || matrix.rows < matrix.columns) return false;
  if (truncation.cutoff >= kResolvedWeight) return true;
  // A bond that is full cuts near where it cut before. One that grows gets weights far below its old ones.
  const double expected = leastBefore * leastBefore * (matrix.columns > truncation.maxBond ? 1 : 1e-5);
  return expected >= kResolvedWeight;
}

}  // namespace

ExactSplit splitExactly(View matrix, const Settings& settings) {
  const auto [q, r] = linalg::qr(matrix.transposed(), settings);
  return {Matrix(r.transposed()), Matrix(q.transposed())};
}

TruncatedSplit splitTruncating(View matrix, const Truncation& truncation, const Settings& settings,
                               double leastBefore) {
  if (isWorthTryingGram(matrix, truncation, leastBefore)) {
    if (std::optional<TruncatedSplit> split = byGram(matrix, truncation, settings)) return std::move(*split);
  }
  return bySvd(matrix, truncation, settings);
}

std::vector<Site> factorize(std::vector<Complex> elements, std::span<const size_t> levels, const Settings& settings) {
  std::vector<Site> sites;
  size_t bond = 1;
  for (size_t index = levels.size() - 1; index > 0; --index) {
    const View rest{elements.data(), elements.size() / (levels[index] * bond), levels[index] * bond};
    TruncatedSplit split = bySvd(rest, {.cutoff = kRoundingWeight}, settings);
    elements = std::move(times(rest, split.basis.adjoint(), settings).elements());
    sites.emplace_back(split.values.size(), levels[index], bond, std::move(split.basis));
    bond = split.values.size();
  }
  sites.emplace_back(1, levels[0], bond).elements = std::move(elements);
  std::reverse(sites.begin(), sites.end());
  return sites;
}

}  // namespace ketwork::mps
