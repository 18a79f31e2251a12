#include "statevector/shots/tally.h"

#include <algorithm>
#include <numeric>

#include "common/memory.h"

namespace ketwork::statevector {

void Tally::addSamples(const State& state, std::span<const Measurement> measurements, const BitRow& bits,
                       uint64_t shots, uint64_t seed, const Progress& progress) {
  const std::vector<IndexCount> drawn =
      measurements.empty() ? std::vector<IndexCount>{{0, shots}} : state.sample(shots, seed, progress);
  const size_t first = counts_.size();
  const double bytes = static_cast<double>(drawn.size()) * static_cast<double>(rowBytes_);
  if (!fitsInMemory(bytes)) requireMemory(bytes, "The table of outcomes", "Use fewer shots.");
  rows_.resize((first + drawn.size()) * rowBytes_);
  for (const IndexCount& sample : drawn) {
    const auto row = std::span(rows_).subspan(counts_.size() * rowBytes_, rowBytes_);
    std::copy(bits.begin(), bits.end(), row.begin());
    for (const Measurement& measurement : measurements) {
      writeBit(row, measurement.bit, hasBit(sample.index, measurement.qubit));
    }
    counts_.push_back(static_cast<double>(sample.count));
  }

  Mask measured = 0;
  for (const Measurement& measurement : measurements) measured |= bitAt(measurement.qubit);
  if (first == 0 && measured == lowBits(state.numQubits())) distinctRows_ = counts_.size();
  mergeIfBloated();
}

void Tally::add(const Tally& other) {
  rows_.insert(rows_.end(), other.rows_.begin(), other.rows_.end());
  counts_.insert(counts_.end(), other.counts_.begin(), other.counts_.end());
  mergeIfBloated();
}

void Tally::misread(const Measurement& measurement, Random& random) {
  if (measurement.isFaithful()) return;
  const size_t numRows = counts_.size();
  for (size_t index = 0; index < numRows; ++index) {
    const auto rowAt = [&](size_t place) { return std::span(rows_).subspan(place * rowBytes_, rowBytes_); };
    const bool outcome = readBit(rowAt(index), measurement.bit);
    const auto shots = static_cast<uint64_t>(counts_[index]);
    const uint64_t wrong = random.binomial(shots, measurement.misreading[outcome ? 1 : 0]);
    if (wrong == 0) continue;
    if (wrong < shots) {
      counts_[index] = static_cast<double>(shots - wrong);
      counts_.push_back(static_cast<double>(wrong));
      rows_.resize(rows_.size() + rowBytes_);
      std::ranges::copy(rowAt(index), rowAt(counts_.size() - 1).begin());
    }
    writeBit(rowAt(wrong < shots ? counts_.size() - 1 : index), measurement.bit, !outcome);
  }
  distinctRows_ = 0;
  mergeIfBloated();
}

void Tally::mergeIfBloated() {
  constexpr size_t kSpareRows = size_t{1} << 16;
  if (counts_.size() > 2 * distinctRows_ + kSpareRows) merge();
}

void Tally::merge() {
  if (counts_.size() == distinctRows_) return;
  const auto rowAt = [&](size_t index) { return std::span(rows_).subspan(index * rowBytes_, rowBytes_); };
  std::vector<size_t> order(counts_.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](size_t left, size_t right) {
    return std::lexicographical_compare(rowAt(left).begin(), rowAt(left).end(), rowAt(right).begin(),
                                        rowAt(right).end());
  });

  std::vector<uint8_t> rows;
  std::vector<double> counts;
  for (const size_t index : order) {
    const auto row = rowAt(index);
    if (counts.empty() || !std::equal(row.rbegin(), row.rend(), rows.rbegin())) {
      rows.insert(rows.end(), row.begin(), row.end());
      counts.push_back(0);
    }
    counts.back() += counts_[index];
  }
  rows_ = std::move(rows);
  counts_ = std::move(counts);
  distinctRows_ = counts_.size();
}

}  // namespace ketwork::statevector
