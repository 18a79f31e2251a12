#include "mps/readout.h"

#include <algorithm>
#include <cmath>

namespace ketwork::mps {
namespace {

/// The rows times each of the site's slices, one result below the other: the site's level becomes the highest digit.
Matrix stackedByLevel(View rows, const Site& site, const Settings& settings) {
  Matrix result = zeros(site.levels * rows.rows, site.right);
  for (size_t level = 0; level < site.levels; ++level) {
    linalg::multiply(rows, site.slice(level), result.output().rowRange(level * rows.rows, rows.rows), 1, 0, settings);
  }
  return result;
}

/// Replaces each run of `height` rows by a square one that has the same X* X.
Matrix compressRuns(View rows, size_t height, const Settings& settings) {
  const size_t count = rows.rows / height;
  Matrix result = zeros(count * rows.columns, rows.columns);
  for (size_t run = 0; run < count; ++run) {
    const Matrix r = linalg::qr(rows.rowRange(run * height, height), settings).r;
    std::copy_n(r.data(), r.size(), result.row(run * rows.columns));
  }
  return result;
}

/// The sites that are read, and those between them.
struct Reach {
  size_t first;
  size_t last;
  std::vector<bool> isRead;

  Reach(const Chain& chain, std::span<const size_t> sites, int power)
      : first(*std::min_element(sites.begin(), sites.end())),
        last(*std::max_element(sites.begin(), sites.end())),
        isRead(chain.size()) {
    double values = 1;
    for (const size_t site : sites) {
      isRead[site] = true;
      values *= static_cast<double>(chain.dimensions()[site]);
    }
    requireElements(2 * std::pow(values, power));
  }
};

/// Reorders `copies` groups of axes, which each have one for every site of `present`, into the order of `sites`.
template <typename T>
std::vector<T> inOrderOf(const std::vector<T>& elements, const Chain& chain, std::span<const size_t> sites,
                         const std::vector<size_t>& present, size_t copies) {
  std::vector<size_t> extents;
  std::vector<size_t> order;
  for (size_t copy = 0; copy < copies; ++copy) {
    for (const size_t site : present) extents.push_back(chain.dimensions()[site]);
    for (size_t place = sites.size(); place-- > 0;) {
      order.push_back(copy * sites.size() +
                      (std::find(present.begin(), present.end(), sites[place]) - present.begin()));
    }
  }
  return permuteAxes(elements, extents, order);
}

}  // namespace

Complex innerProduct(const Chain& bra, const Chain& ket, const Settings& settings) {
  Matrix overlaps = Matrix::identity(1);
  for (size_t index = 0; index < ket.size(); ++index) {
    settings.throwIfCancelled();
    const Site& site = ket.sites()[index];
    const Matrix half = times(overlaps.view(), site.wide(), settings);
    overlaps = times(bra.sites()[index].tall().adjoint(), reshaped(half, site.right), settings);
  }
  return overlaps(0, 0) * bra.factor() * ket.factor();
}

Complex amplitude(const Chain& chain, std::span<const size_t> levels) {
  Matrix row = Matrix::identity(1);
  for (size_t site = 0; site < chain.size(); ++site)
    row = times(row.view(), chain.sites()[site].slice(levels[site]), {});
  return row(0, 0) * chain.factor();
}

std::vector<Complex> amplitudes(const Chain& chain, uint64_t start, uint64_t count, const Settings& settings) {
  requireElements(2.0 * static_cast<double>(count));
  // The range of indices, with the digits of the sites before each one struck off.
  std::vector<std::pair<uint64_t, uint64_t>> ranges{{start, start + count - 1}};
  for (const size_t levels : chain.dimensions()) {
    ranges.emplace_back(ranges.back().first / levels, ranges.back().second / levels);
  }
  requireArgument(ranges.back().second == 0, "The state does not have that many amplitudes.");

  Matrix rows = Matrix::identity(1);
  rows(0, 0) = chain.factor();
  View wanted = rows.view();
  for (size_t index = chain.size(); index-- > 0;) {
    const Site& site = chain.sites()[index];
    Matrix next = zeros(wanted.rows, site.levels * site.left);
    for (size_t level = 0; level < site.levels; ++level) {
      linalg::multiply(wanted, site.slice(level).transposed(), next.output().columnRange(level * site.left, site.left),
                       1, 0, settings);
    }
    rows = std::move(next);
    const auto [lowest, highest] = ranges[index];
    wanted = reshaped(rows, site.left).rowRange(lowest % site.levels, highest + 1 - lowest);
  }
  return {wanted.data, wanted.data + count};
}

// Both functions below carry a square root X of the left environment, X* X. It has few rows while little is traced out.

std::vector<double> probabilities(Chain& chain, std::span<const size_t> sites, const Settings& settings) {
  if (sites.empty()) return {1};
  const Reach reach(chain, sites, 1);
  // X is [value][height][bond].
  Matrix root = diagonalMatrix(chain.openAt(reach.first, settings));
  size_t height = root.rows();
  std::vector<size_t> present;
  for (size_t index = reach.first; index <= reach.last; ++index) {
    settings.throwIfCancelled();
    const Site& site = chain.sites()[index];
    if (height > site.left) {
      root = compressRuns(reshaped(root, site.left), height, settings);
      height = site.left;
    }
    if (reach.isRead[index]) {
      root = stackedByLevel(reshaped(root, site.left), site, settings);
      present.insert(present.begin(), index);
    } else {
      root = times(reshaped(root, site.left), site.wide(), settings);
      height *= site.levels;
    }
  }
  const View runs = reshaped(root, height * chain.sites()[reach.last].right);
  std::vector<double> chances(runs.rows);
  for (size_t value = 0; value < runs.rows; ++value)
    chances[value] = squaredNorm({&runs.stored(value, 0), runs.columns});
  return inOrderOf(chances, chain, sites, present, 1);
}

std::vector<Complex> densityMatrix(Chain& chain, std::span<const size_t> sites, const Settings& settings) {
  if (sites.empty()) return {1};
  const Reach reach(chain, sites, 2);
  // X is [height][value][bond].
  Matrix root = diagonalMatrix(chain.openAt(reach.first, settings));
  size_t values = 1;
  std::vector<size_t> present;
  for (size_t index = reach.first; index <= reach.last; ++index) {
    settings.throwIfCancelled();
    const Site& site = chain.sites()[index];
    const View whole = reshaped(root, values * site.left);
    if (whole.rows > whole.columns) root = compressRuns(whole, whole.rows, settings);
    if (reach.isRead[index]) {
      root = times(reshaped(root, site.left), site.wide(), settings);
      values *= site.levels;
      present.push_back(index);
    } else {
      root = stackedByLevel(reshaped(root, site.left), site, settings);
    }
  }
  const View rows = reshaped(root, chain.sites()[reach.last].right);
  Matrix density = zeros(values, values);
  for (size_t first = 0; first < rows.rows; first += values) {
    const View part = rows.rowRange(first, values);
    linalg::multiply(part, part.adjoint(), density.output(), 1, 1, settings);
  }
  return inOrderOf(density.elements(), chain, sites, present, 2);
}

}  // namespace ketwork::mps
