#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "decoders/bp/column_order.h"
#include "decoders/decoder.h"

namespace ketwork::decoders {

enum class OsdMethod { none, zero, exhaustive, combinationSweep };

struct OsdSettings {
  OsdMethod method = OsdMethod::none;
  uint32_t order = 0;
};

/// Ordered statistics decoding (arXiv:2005.07016): solves the syndrome on the likeliest independent columns, and then
/// tries other columns for a lighter answer.
///
/// The matrix is never rewritten. What is kept is the row operations so far, as the image of each unit vector, so a
/// sparse column is reduced by a few XORs when its turn comes, and columns that are never reached cost nothing.
class Osd {
 public:
  /// `rank` lets an elimination stop early; the number of rows is safe if it is not known.
  Osd(const Problem& problem, OsdSettings settings, uint32_t rank);

  static uint32_t rankOf(const Problem& problem);

  /// `beliefs` rise as a column gets less likely. Returns false if no set of columns gives the syndrome.
  bool solve(std::span<const uint32_t> fired, std::span<const double> beliefs, const WorkQueue& queue);

  const std::vector<uint32_t>& solution() const { return solution_; }

 private:
  using Bits = std::vector<uint64_t>;

  void reset(std::span<const uint32_t> fired);
  void reduce(uint32_t column, uint64_t* reduced) const;
  /// Makes the column a pivot, or returns false if it depends on the earlier ones.
  bool eliminate(uint32_t column);
  /// OSD-0 can stop once the syndrome is in the span: later pivots would take no part in its answer.
  void eliminateInOrder(bool stopsOnceSolved, const WorkQueue& queue);
  bool isSolved() const;

  void search(const WorkQueue& queue);
  void searchAllSubsets(uint32_t order, const WorkQueue& queue);
  void searchSinglesAndPairs(uint32_t order, const WorkQueue& queue);
  /// What the weight gains when these pivots are toggled.
  double costOfToggling(const uint64_t* rows) const;

  const Problem& problem_;
  OsdSettings settings_;
  uint32_t rank_;
  size_t words_;

  ColumnOrder order_;
  /// `words_` words for each row.
  Bits images_;
  Bits syndrome_;
  Bits isPivotRow_;
  Bits reduced_;
  std::vector<uint32_t> pivotRows_;
  std::vector<uint32_t> columnOfRow_;
  /// The columns that are not pivots, likeliest first.
  std::vector<uint32_t> free_;
  Bits reducedFree_;
  std::vector<double> toggleCosts_;
  std::vector<uint32_t> solution_;
};

}  // namespace ketwork::decoders
