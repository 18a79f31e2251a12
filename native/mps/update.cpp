#include "mps/update.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "mps/gate.h"
#include "mps/schedule.h"

namespace ketwork::mps {
namespace {

/// Cuts a window's bonds from left to right. Each cut is the best there is, since both of its sides are orthogonal.
class Sweep {
 public:
  Sweep(const Window& window, double norm, const Truncation& truncation, const Settings& settings)
      : window_(window), truncation_(truncation), settings_(settings) {
    update_.norm = norm;
  }

  /// Truncates the right bond of the next site. Returns the matrix that the site after it is to be multiplied by.
  Matrix cut(const Site& site) {
    const size_t index = update_.sites.size();
    Matrix weighted = withLeftValues(site, index == 0 ? window_.leftValues : update_.innerValues.back());
    const double length = normalize(weighted.elements());
    if (index == 0) update_.norm *= length;
    TruncatedSplit split = splitTruncating(weighted.view(), truncation_, settings_, window_.innerValues[index].back());

    const double keptLength = std::sqrt(1 - split.discarded);
    for (double& value : split.values) value /= keptLength;
    Matrix kept = times(site.tall(), split.basis.adjoint(), settings_);
    if (length > 0) scale(kept.elements(), 1 / (length * keptLength));
    update_.sites.emplace_back(site.left, site.levels, split.values.size(), std::move(kept));
    update_.innerValues.push_back(std::move(split.values));
    update_.discarded = combinedDiscards(update_.discarded, split.discarded);
    return std::move(split.basis);
  }

  Update finish(Site last) {
    update_.sites.push_back(std::move(last));
    return std::move(update_);
  }

  /// For two or more sites, all but the first of them right isometries.
  Update run(std::span<const Site> sites) {
    Matrix basis = cut(sites[0]);
    for (size_t index = 1;; ++index) {
      const Site& old = sites[index];
      Site site(basis.rows(), old.levels, old.right, times(basis.view(), old.wide(), settings_));
      if (index + 1 == sites.size()) return finish(std::move(site));
      settings_.throwIfCancelled();
      basis = cut(site);
    }
  }

 private:
  static Matrix withLeftValues(const Site& site, std::span<const double> values) {
    Matrix weighted = zeros(site.left * site.levels, site.right);
    const size_t width = site.levels * site.right;
    for (size_t row = 0; row < site.left; ++row) {
      for (size_t at = row * width; at < (row + 1) * width; ++at) weighted.data()[at] = values[row] * site.elements[at];
    }
    return weighted;
  }

  const Window& window_;
  const Truncation& truncation_;
  const Settings& settings_;
  Update update_;
};

/// A gate of low rank, such as CZ, gives a smaller matrix to cut when it is applied site by site.
bool isCheaperAsPair(const Window& window, std::span<const Site> mpo) {
  if (mpo.size() != 2) return false;
  const Site& second = window.sites[1];
  if (window.sites[0].levels * second.levels > kLargestPair) return false;
  return mpo[1].left * second.left >= second.levels * second.right;
}

Update applyToPair(const Window& window, std::span<const Site> mpo, const Truncation& truncation,
                   const Settings& settings) {
  const Site& first = window.sites[0];
  const Site& second = window.sites[1];
  const Matrix gate = mergePair(mpo[0], first.levels, mpo[1], second.levels);
  const Matrix before = times(first.tall(), second.wide(), settings);
  Site pair(first.left, first.levels, second.levels * second.right,
            applyToBlocks(gate.view(), reshaped(before, second.right), settings));
  Sweep sweep(window, normalize(pair.elements), truncation, settings);
  Matrix basis = sweep.cut(pair);
  const size_t bond = basis.rows();
  return sweep.finish({bond, second.levels, second.right, std::move(basis)});
}

/// Multiplies from right to left, leaving right isometries. The factor that is carried along is [state's bond]
/// [operator's bond][new bond], so that no site ever has the product of the two bonds on both of its sides.
Update applySiteBySite(const Window& window, std::span<const Site> mpo, const Truncation& truncation,
                       const Settings& settings) {
  std::vector<Site> sites;
  Matrix carried;
  double norm = 1;
  size_t bond = window.sites.back().right;
  size_t held = 0;
  for (size_t index = mpo.size(); index-- > 0;) {
    settings.throwIfCancelled();
    const Site& state = window.sites[index];
    const Site& factor = mpo[index];
    if (!sites.empty()) carried = times(state.tall(), reshaped(carried, factor.right * bond), settings);
    const View matrix{factor.elements.data(), factor.left * state.levels, state.levels * factor.right};
    Matrix product = applyToBlocks(matrix, sites.empty() ? state.tall() : reshaped(carried, bond), settings);
    norm *= normalize(product.elements());
    if (index == 0) {
      sites.emplace_back(state.left, state.levels, bond, std::move(product));
      break;
    }
    // Many sites that are small can fill the memory too, so whenever they have doubled, as much again must fit.
    if (std::bit_width(held + product.size()) > std::bit_width(held)) requireElements(held + product.size());
    held += product.size();
    ExactSplit split = splitExactly(reshaped(product, state.levels * bond), settings);
    carried = std::move(split.factor);
    sites.emplace_back(carried.columns(), state.levels, bond, std::move(split.basis));
    bond = carried.columns();
  }
  std::reverse(sites.begin(), sites.end());
  if (sites.size() == 1) return {std::move(sites), {}, norm, 0};
  return Sweep(window, norm, truncation, settings).run(sites);
}

}  // namespace

Update applyToWindow(const Window& window, std::span<const Site> mpo, const Truncation& truncation,
                     const Settings& settings) {
  return (isCheaperAsPair(window, mpo) ? applyToPair : applySiteBySite)(window, mpo, truncation, settings);
}

Update truncateWindow(const Window& window, const Truncation& truncation, const Settings& settings) {
  if (window.sites.size() == 1) return {{window.sites[0]}, {}, 1, 0};
  return Sweep(window, 1, truncation, settings).run(window.sites);
}

}  // namespace ketwork::mps
