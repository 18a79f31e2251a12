#include "decoders/bp/column_order.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace ketwork::decoders {
namespace {

/// The first stretch is about a sixteenth of the columns, and each is four times as long as the last.
constexpr size_t kFirstShare = 16;
constexpr size_t kGrowth = 4;
/// A prime, so that it is unlikely to be in step with a code's structure.
constexpr size_t kSampleSpacing = 31;

}  // namespace

void ColumnOrder::start(std::span<const double> beliefs) {
  waiting_.resize(beliefs.size());
  for (size_t column = 0; column < beliefs.size(); ++column) {
    const auto bits = std::bit_cast<int64_t>(beliefs[column]);
    const uint64_t ordered = bits ^ ((bits >> 63) | INT64_MIN);
    waiting_[column] = (ordered >> 32 << 32) | column;
  }
  wanted_ = std::max(beliefs.size() / kFirstShare, kSampleSpacing);
}

std::span<const ColumnOrder::Entry> ColumnOrder::nextStretch() {
  const Entry last = guessEndOfStretch();
  wanted_ *= kGrowth;

  // Each entry is written to both sides and kept on one, since a branch on it could not be predicted.
  stretch_.resize(waiting_.size());
  size_t taken = 0;
  size_t left = 0;
  for (const Entry entry : waiting_) {
    stretch_[taken] = entry;
    waiting_[left] = entry;
    taken += entry <= last;
    left += entry > last;
  }
  stretch_.resize(taken);
  waiting_.resize(left);
  sortStretch();
  return stretch_;
}

ColumnOrder::Entry ColumnOrder::guessEndOfStretch() {
  if (wanted_ >= waiting_.size()) return UINT64_MAX;
  scratch_.clear();
  for (size_t at = 0; at < waiting_.size(); at += kSampleSpacing) scratch_.push_back(waiting_[at]);
  const auto end = scratch_.begin() + static_cast<ptrdiff_t>(wanted_ / kSampleSpacing);
  std::nth_element(scratch_.begin(), end, scratch_.end());
  return *end;
}

/// A stable radix sort on the high halves.
void ColumnOrder::sortStretch() {
  constexpr int kDigits = 4;
  const auto digitOf = [](Entry entry, int digit) { return static_cast<uint8_t>(entry >> (32 + 8 * digit)); };
  std::array<std::array<uint32_t, 256>, kDigits> places{};
  for (const Entry entry : stretch_) {
    for (int digit = 0; digit < kDigits; ++digit) ++places[digit][digitOf(entry, digit)];
  }
  scratch_.resize(stretch_.size());
  for (int digit = 0; digit < kDigits; ++digit) {
    std::exclusive_scan(places[digit].begin(), places[digit].end(), places[digit].begin(), 0U);
    for (const Entry entry : stretch_) scratch_[places[digit][digitOf(entry, digit)]++] = entry;
    stretch_.swap(scratch_);
  }
}

}  // namespace ketwork::decoders
