// All shots cross the chain together, and part only where they draw different levels. So each distinct beginning of an
// outcome is one row of a matrix product, however many shots share it.

#include <algorithm>
#include <atomic>
#include <cmath>

#include "common/memory.h"
#include "common/random.h"
#include "common/rounding.h"
#include "common/thread_pool.h"
#include "mps/readout.h"
#include "statevector/multinomial.h"

namespace ketwork::mps {
namespace {

using statevector::drawMultinomial;

constexpr size_t kRowsOfPart = 256;
constexpr size_t kNotRead = SIZE_MAX;

size_t bytesOfRow(const SampleRequest& request) {
  return bytesForBits(request.sites.size() * request.digitBits);
}

void writeDigit(uint8_t* row, size_t place, size_t digitBits, size_t level) {
  for (size_t bit = place * digitBits; level > 0; ++bit, level >>= 1) row[bit / 8] |= (level & 1) << (bit % 8);
}

/// Outcomes as far as some site. Each has a row in `vectors`, of length 1: its state on the next bond.
struct Beginnings {
  Tally tally;
  std::vector<Complex> vectors;
};

class Sampler {
 public:
  Sampler(const Chain& chain, const SampleRequest& request, Progress& progress)
      : chain_(chain), request_(request), progress_(progress), width_(bytesOfRow(request)) {
    places_.assign(*std::max_element(request.sites.begin(), request.sites.end()) + 1, kNotRead);
    for (size_t place = 0; place < request.sites.size(); ++place) places_[request.sites[place]] = place;
  }

  Tally run() {
    const Tally start{std::vector<uint8_t>(width_), {static_cast<double>(request_.shots)}};
    return finish({start, {1.0}}, 0, request_.seed);
  }

 private:
  Tally finish(Beginnings beginnings, size_t site, uint64_t seed) {
    Random random(seed);
    for (; site < places_.size(); ++site) {
      progress_.throwIfCancelled();
      if (beginnings.tally.counts.size() >= 2 * kRowsOfPart) return finishInParts(beginnings, site, random.bits());
      cross(beginnings, site, random);
    }
    account(beginnings.tally);
    return std::move(beginnings.tally);
  }

  Tally finishInParts(const Beginnings& whole, size_t site, uint64_t seed) {
    const size_t count = whole.tally.counts.size();
    std::vector<Tally> parts(count / kRowsOfPart);
    parallelFor(parts.size(), [&](size_t index) {
      const auto share = [&]<typename T>(const std::vector<T>& all) {
        const auto startOf = [&](size_t part) {
          return all.data() + part * count / parts.size() * (all.size() / count);
        };
        return std::vector<T>(startOf(index), startOf(index + 1));
      };
      Beginnings part{{share(whole.tally.rows), share(whole.tally.counts)}, share(whole.vectors)};
      parts[index] = finish(std::move(part), site, deriveSeed(seed, index));
    });
    Tally all;
    for (const Tally& part : parts) {
      all.rows.insert(all.rows.end(), part.rows.begin(), part.rows.end());
      all.counts.insert(all.counts.end(), part.counts.begin(), part.counts.end());
    }
    return all;
  }

  /// One level that a row draws keeps its place, and each other is added as a new row.
  void cross(Beginnings& beginnings, size_t index, Random& random) const {
    const Site& site = chain_.sites()[index];
    auto& [rows, counts] = beginnings.tally;
    const size_t numRows = counts.size();
    const Matrix longer = times({beginnings.vectors.data(), numRows, site.left}, site.wide(), {.progress = &progress_});
    beginnings.vectors.resize(numRows * site.right);
    std::vector<double> weights(site.levels);
    for (size_t row = 0; row < numRows; ++row) {
      const auto vectorOf = [&](size_t level) { return std::span(longer.row(row) + level * site.right, site.right); };
      for (size_t level = 0; level < site.levels; ++level) weights[level] = squaredNorm(vectorOf(level));
      const auto shares = drawMultinomial(weights, static_cast<uint64_t>(counts[row]), random);
      for (const auto& [level, shots] : shares) {
        const size_t target = level == shares.back().index ? row : copyRow(beginnings, row, site.right);
        counts[target] = static_cast<double>(shots);
        if (places_[index] != kNotRead) writeDigit(&rows[target * width_], places_[index], request_.digitBits, level);
        const std::span<Complex> vector(&beginnings.vectors[target * site.right], site.right);
        std::copy_n(vectorOf(level).begin(), site.right, vector.begin());
        scale(vector, 1 / std::sqrt(weights[level]));
      }
    }
  }

  size_t copyRow(Beginnings& beginnings, size_t row, size_t bond) const {
    auto& [rows, counts] = beginnings.tally;
    const size_t copy = counts.size();
    counts.push_back(0);
    rows.resize((copy + 1) * width_);
    std::copy_n(&rows[row * width_], width_, &rows[copy * width_]);
    beginnings.vectors.resize((copy + 1) * bond);
    return copy;
  }

  void account(const Tally& finished) {
    constexpr size_t kRowsBetweenChecks = 1 << 16;
    constexpr double kCopiesHeld = 3;
    uint64_t shots = 0;
    for (const double count : finished.counts) shots += static_cast<uint64_t>(count);
    progress_.report(static_cast<double>(shotsDone_ += shots) / static_cast<double>(request_.shots));
    const size_t rows = rowsDone_ += finished.counts.size();
    if (rows % kRowsBetweenChecks >= finished.counts.size()) return;
    requireMemory(kCopiesHeld * rows * (width_ + sizeof(double)), "The list of outcomes", "Take fewer shots.");
  }

  const Chain& chain_;
  const SampleRequest& request_;
  Progress& progress_;
  size_t width_;
  /// For each site up to the last that is read, its place in a row.
  std::vector<size_t> places_;
  std::atomic<uint64_t> shotsDone_ = 0;
  std::atomic<size_t> rowsDone_ = 0;
};

/// Sites that are not read would part the shots too, so many shots of a few sites are better drawn from their marginal.
bool prefersMarginal(const Chain& chain, const SampleRequest& request) {
  constexpr double kMostValues = 1 << 12;
  double values = 1;
  for (const size_t site : request.sites) values *= static_cast<double>(chain.dimensions()[site]);
  size_t bond = 1;
  for (const Site& site : chain.sites()) bond = std::max(bond, site.right);
  const bool readsAllThatItCrosses =
      std::all_of(request.sites.begin(), request.sites.end(), [&](size_t site) { return site < request.sites.size(); });
  if (readsAllThatItCrosses) return request.sites.empty();
  return values * bond <= kMostValues && 8 * values * bond <= static_cast<double>(request.shots);
}

Tally sampleMarginal(Chain& chain, const SampleRequest& request, const Settings& settings) {
  Random random(request.seed);
  const size_t width = bytesOfRow(request);
  Tally tally;
  for (auto [value, shots] : drawMultinomial(probabilities(chain, request.sites, settings), request.shots, random)) {
    tally.rows.resize(tally.rows.size() + width);
    for (size_t place = 0; place < request.sites.size(); ++place) {
      const size_t levels = chain.dimensions()[request.sites[place]];
      writeDigit(&tally.rows[tally.counts.size() * width], place, request.digitBits, value % levels);
      value /= levels;
    }
    tally.counts.push_back(static_cast<double>(shots));
  }
  return tally;
}

}  // namespace

Tally sample(Chain& chain, const SampleRequest& request, Progress& progress) {
  const Settings settings{.progress = &progress};
  if (prefersMarginal(chain, request)) return sampleMarginal(chain, request, settings);
  chain.openAt(0, settings);
  return Sampler(chain, request, progress).run();
}

}  // namespace ketwork::mps
