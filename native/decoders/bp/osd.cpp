#include "decoders/bp/osd.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/memory.h"
#include "common/rounding.h"

namespace ketwork::decoders {
namespace {

void xorInto(uint64_t* __restrict target, const uint64_t* __restrict source, size_t words) {
  for (size_t word = 0; word < words; ++word) target[word] ^= source[word];
}

uint64_t bitOf(uint32_t row) {
  return uint64_t{1} << (row % 64);
}

template <typename Visit>
void forEachBit(const uint64_t* bits, size_t words, Visit visit) {
  for (size_t word = 0; word < words; ++word) {
    for (uint64_t rest = bits[word]; rest != 0; rest &= rest - 1) visit(word * 64 + std::countr_zero(rest));
  }
}

}  // namespace

Osd::Osd(const Problem& problem, OsdSettings settings, uint32_t rank)
    : problem_(problem), settings_(settings), rank_(rank), words_(dividedUp(problem.checks().rows, 64)) {
  const size_t rows = problem.checks().rows;
  requireMemory(8.0 * words_ * (static_cast<double>(rows) + settings.order), "OSD on this many checks",
                "Decode in windows with \"sliding-window\", or use \"relay-bp\".");
  images_.resize(rows * words_);
  reduced_.resize(words_);
  columnOfRow_.resize(rows);
  toggleCosts_.resize(rows);
}

uint32_t Osd::rankOf(const Problem& problem) {
  const SparseColumns& checks = problem.checks();
  Osd osd(problem, {}, checks.rows);
  osd.reset({});
  for (uint32_t column = 0; column < checks.columns(); ++column) osd.eliminate(column);
  return osd.pivotRows_.size();
}

bool Osd::solve(std::span<const uint32_t> fired, std::span<const double> beliefs, const WorkQueue& queue) {
  order_.start(beliefs);
  reset(fired);
  const bool searches = settings_.method == OsdMethod::combinationSweep ||
                        (settings_.method == OsdMethod::exhaustive && settings_.order > 0);
  eliminateInOrder(!searches, queue);
  if (!isSolved()) return false;

  solution_.clear();
  if (searches) search(queue);
  for (const uint32_t column : solution_) {
    reduce(column, reduced_.data());
    xorInto(syndrome_.data(), reduced_.data(), words_);
  }
  forEachBit(syndrome_.data(), words_, [&](uint32_t row) { solution_.push_back(columnOfRow_[row]); });
  return true;
}

void Osd::eliminateInOrder(bool stopsOnceSolved, const WorkQueue& queue) {
  for (auto stretch = order_.nextStretch(); !stretch.empty(); stretch = order_.nextStretch()) {
    for (const ColumnOrder::Entry entry : stretch) {
      const uint32_t column = ColumnOrder::columnOf(entry);
      if (pivotRows_.size() == rank_ || !eliminate(column)) {
        free_.push_back(column);
      } else if (stopsOnceSolved && isSolved()) {
        return;
      } else {
        queue.throwIfCancelled();
      }
    }
  }
}

void Osd::reset(std::span<const uint32_t> fired) {
  std::fill(images_.begin(), images_.end(), 0);
  for (uint32_t row = 0; row < problem_.checks().rows; ++row) images_[row * words_ + row / 64] = bitOf(row);
  syndrome_.assign(words_, 0);
  for (const uint32_t row : fired) syndrome_[row / 64] |= bitOf(row);
  isPivotRow_.assign(words_, 0);
  pivotRows_.clear();
  free_.clear();
}

void Osd::reduce(uint32_t column, uint64_t* reduced) const {
  const std::span<const uint32_t> rows = problem_.checks()[column];
  const size_t words = words_;
  for (size_t word = 0; word < words; ++word) {
    uint64_t bits = 0;
    for (const uint32_t row : rows) bits ^= images_[row * words + word];
    reduced[word] = bits;
  }
}

bool Osd::eliminate(uint32_t column) {
  const size_t words = words_;
  reduce(column, reduced_.data());
  size_t word = 0;
  while (word < words && (reduced_[word] & ~isPivotRow_[word]) == 0) ++word;
  if (word == words) return false;

  const uint32_t pivot = word * 64 + std::countr_zero(reduced_[word] & ~isPivotRow_[word]);
  const uint64_t bit = bitOf(pivot);
  isPivotRow_[word] |= bit;
  pivotRows_.push_back(pivot);
  columnOfRow_[pivot] = column;

  // Adds the pivot's row to the column's other rows. The image of a row that is no pivot is still a unit vector.
  reduced_[word] ^= bit;
  const uint64_t* const pivotWords = images_.data() + word;
  for (const uint32_t row : pivotRows_) {
    if (pivotWords[row * words] & bit) xorInto(&images_[row * words], reduced_.data(), words);
  }
  if (syndrome_[word] & bit) xorInto(syndrome_.data(), reduced_.data(), words);
  return true;
}

bool Osd::isSolved() const {
  for (size_t word = 0; word < words_; ++word) {
    if (syndrome_[word] & ~isPivotRow_[word]) return false;
  }
  return true;
}

double Osd::costOfToggling(const uint64_t* rows) const {
  double cost = 0;
  forEachBit(rows, words_, [&](uint32_t row) { cost += toggleCosts_[row]; });
  return cost;
}

/// Leaves the best free columns in `solution_`.
void Osd::search(const WorkQueue& queue) {
  for (const uint32_t row : pivotRows_) {
    const double weight = problem_.weights()[columnOfRow_[row]];
    toggleCosts_[row] = (syndrome_[row / 64] & bitOf(row)) ? -weight : weight;
  }
  const uint32_t order = std::min<size_t>(settings_.order, free_.size());
  reducedFree_.resize(order * words_);
  for (uint32_t index = 0; index < order; ++index) reduce(free_[index], reducedFree_.data() + index * words_);
  if (settings_.method == OsdMethod::exhaustive) {
    searchAllSubsets(order, queue);
  } else {
    searchSinglesAndPairs(order, queue);
  }
}

/// In the order of a Gray code, so that each subset is one column away from the last.
void Osd::searchAllSubsets(uint32_t order, const WorkQueue& queue) {
  std::fill(reduced_.begin(), reduced_.end(), 0);
  uint64_t best = 0;
  double leastCost = 0;
  for (uint64_t step = 1; step < uint64_t{1} << order; ++step) {
    queue.throwIfCancelled();
    const uint64_t subset = step ^ (step >> 1);
    xorInto(reduced_.data(), reducedFree_.data() + std::countr_zero(step) * words_, words_);
    double cost = costOfToggling(reduced_.data());
    forEachBit(&subset, 1, [&](uint32_t index) { cost += problem_.weights()[free_[index]]; });
    if (cost >= leastCost - kWeightMargin) continue;
    leastCost = cost;
    best = subset;
  }
  forEachBit(&best, 1, [&](uint32_t index) { solution_.push_back(free_[index]); });
}

void Osd::searchSinglesAndPairs(uint32_t order, const WorkQueue& queue) {
  double leastCost = 0;
  const auto consider = [&](std::initializer_list<uint32_t> columns) {
    // Only a candidate that takes some pivot out of the answer can be lighter.
    uint64_t removed = 0;
    for (size_t word = 0; word < words_; ++word) removed |= reduced_[word] & syndrome_[word];
    if (removed == 0) return;
    double cost = costOfToggling(reduced_.data());
    for (const uint32_t column : columns) cost += problem_.weights()[column];
    if (cost >= leastCost - kWeightMargin) return;
    leastCost = cost;
    solution_ = columns;
  };
  for (const uint32_t column : free_) {
    reduce(column, reduced_.data());
    consider({column});
  }
  for (uint32_t first = 0; first < order; ++first) {
    queue.throwIfCancelled();
    for (uint32_t second = first + 1; second < order; ++second) {
      std::copy_n(reducedFree_.data() + first * words_, words_, reduced_.data());
      xorInto(reduced_.data(), reducedFree_.data() + second * words_, words_);
      consider({free_[first], free_[second]});
    }
  }
}

}  // namespace ketwork::decoders
