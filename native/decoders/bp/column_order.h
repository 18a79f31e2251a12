#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ketwork::decoders {

/// Hands out columns by rising belief, a stretch at a time, so that a caller who stops early leaves most unsorted.
/// Beliefs are compared by their top 32 bits, and a tie goes to the lower column.
class ColumnOrder {
 public:
  /// A sortable belief in the high half, and the column in the low.
  using Entry = uint64_t;

  static uint32_t columnOf(Entry entry) { return static_cast<uint32_t>(entry); }

  void start(std::span<const double> beliefs);

  /// Empty once all the columns are out. It is good until the next call.
  std::span<const Entry> nextStretch();

 private:
  Entry guessEndOfStretch();
  void sortStretch();

  /// By column.
  std::vector<Entry> waiting_;
  std::vector<Entry> stretch_;
  std::vector<Entry> scratch_;
  size_t wanted_ = 0;
};

}  // namespace ketwork::decoders
