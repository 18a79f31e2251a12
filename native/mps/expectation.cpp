// Words are sorted, so that those which begin alike share the work of their common part.

#include <algorithm>
#include <atomic>
#include <numeric>

#include "common/thread_pool.h"
#include "linalg/vectors.h"
#include "mps/readout.h"

namespace ketwork::mps {
namespace {

/// Words that share their first `depth` factors, which lie before `site`, and have more from there on.
struct Branch {
  std::span<const size_t> words;
  size_t depth;
  size_t site;
  /// The overlaps [bra][ket] of the states to the left of `site`, with those factors between them.
  Matrix environment;
};

Matrix squaresOnDiagonal(std::vector<double> values) {
  for (double& value : values) value *= value;
  return diagonalMatrix(values);
}

class Walker {
 public:
  Walker(const Chain& chain, const Products& products, std::vector<Complex>& means, const Settings& settings)
      : chain_(chain), products_(products), means_(means), settings_(settings) {}

  void run(Branch start) {
    waiting_.push_back(std::move(start));
    while (!waiting_.empty()) {
      settings_.throwIfCancelled();
      const Branch branch = std::move(waiting_.back());
      waiting_.pop_back();
      crossSite(branch);
    }
  }

 private:
  void crossSite(const Branch& branch) {
    const Site& site = chain_.sites()[branch.site];
    const Matrix half = times(branch.environment.view(), site.wide(), settings_);
    const auto factorOf = [&](size_t word) { return products_.words[word][branch.depth]; };
    auto next = branch.words.begin();
    const auto idle =
        std::partition_point(next, branch.words.end(), [&](size_t word) { return factorOf(word).site == branch.site; });
    goOn({idle, branch.words.end()}, branch.depth, branch.site, half);

    while (next != idle) {
      const Products::Factor factor = factorOf(*next);
      const auto end = std::partition_point(next, idle, [&](size_t word) { return factorOf(word) == factor; });
      const Matrix ket = applyToBlocks(products_.matrices[factor.matrix].view(), reshaped(half, site.right), settings_);
      for (; next != end && products_.words[*next].size() == branch.depth + 1; ++next) {
        means_[*next] = linalg::dot(site.elements.data(), ket.data(), ket.size());
      }
      goOn({next, end}, branch.depth + 1, branch.site, ket);
      next = end;
    }
  }

  void goOn(std::span<const size_t> words, size_t depth, size_t index, const Matrix& ket) {
    if (words.empty()) return;
    const Site& site = chain_.sites()[index];
    waiting_.push_back({words, depth, index + 1, times(site.tall().adjoint(), reshaped(ket, site.right), settings_)});
  }

  const Chain& chain_;
  const Products& products_;
  std::vector<Complex>& means_;
  const Settings& settings_;
  std::vector<Branch> waiting_;
};

/// One branch for each site at which words begin. The identity is in none.
std::vector<Branch> startsOf(std::span<const size_t> sorted, const Products& products) {
  std::vector<Branch> starts;
  auto next =
      std::partition_point(sorted.begin(), sorted.end(), [&](size_t word) { return products.words[word].empty(); });
  while (next != sorted.end()) {
    const size_t site = products.words[*next][0].site;
    const auto end =
        std::partition_point(next, sorted.end(), [&](size_t word) { return products.words[word][0].site == site; });
    starts.push_back({{next, end}, 0, site, {}});
    next = end;
  }
  return starts;
}

void fillEnvironments(Chain& chain, std::vector<Branch>& starts, const Settings& settings) {
  size_t index = starts.empty() ? chain.centre() : starts[0].site;
  Matrix environment = squaresOnDiagonal(chain.openAt(index, settings));
  for (Branch& start : starts) {
    if (chain.isOpenEverywhere()) {
      start.environment = squaresOnDiagonal(chain.openAt(start.site, settings));
      continue;
    }
    for (; index < start.site; ++index) {
      settings.throwIfCancelled();
      const Site& site = chain.sites()[index];
      const Matrix half = times(environment.view(), site.wide(), settings);
      environment = times(site.tall().adjoint(), reshaped(half, site.right), settings);
    }
    start.environment = environment;
  }
}

}  // namespace

std::vector<Complex> expectations(Chain& chain, const Products& products, Progress& progress) {
  const Settings settings{.progress = &progress};
  std::vector<size_t> sorted(products.words.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::sort(sorted.begin(), sorted.end(), [&](size_t a, size_t b) { return products.words[a] < products.words[b]; });
  std::vector<Branch> starts = startsOf(sorted, products);
  fillEnvironments(chain, starts, settings);

  std::vector<Complex> means(sorted.size(), 1.0);
  std::atomic<size_t> done = 0;
  parallelFor(starts.size(), [&](size_t index) {
    const size_t count = starts[index].words.size();
    Walker(chain, products, means, settings).run(std::move(starts[index]));
    progress.report(static_cast<double>(done += count) / static_cast<double>(sorted.size()));
  });
  return means;
}

}  // namespace ketwork::mps
