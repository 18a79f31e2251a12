#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/rounding.h"
#include "tensornet/contraction/step.h"

namespace ketwork::contraction {

/// Where the elements along one side of a block lie in one tensor, counted from the block's start.
struct Side {
  const uint64_t* offsets;
  size_t size;
  /// Set if the offsets are 0, stride, 2 stride, ...
  std::optional<uint64_t> stride;
};

/// A group of axes cut into blocks. Each holds the first axes whole and a run of the next, so one table of offsets
/// serves every block, and nothing is divided for each element.
class Blocks {
 public:
  struct Block {
    size_t size;
    Offsets start;
  };

  /// A block has at most `most` elements. `axes` must outlive this.
  Blocks(const Axes& axes, uint64_t most);

  uint64_t count() const { return count_; }
  /// The size of a whole block. The last of a run may be smaller.
  size_t size() const { return size_; }
  Block at(uint64_t index) const;
  Side side(Role role, const Block& block) const { return {&tables_[role * size_], block.size, strides_[role]}; }

 private:
  void fillTable(Role role);

  const Axes& axes_;
  size_t numWhole_ = 0;
  uint64_t wholeSize_ = 1;
  uint64_t run_ = 1;
  uint64_t numRuns_ = 1;
  size_t size_ = 1;
  uint64_t count_ = 1;
  std::vector<uint64_t> tables_;
  std::array<std::optional<uint64_t>, 3> strides_;
};

/// A block of a tensor, seen as a matrix.
template <typename T>
struct Grid {
  T* data;
  Side rows;
  Side columns;

  T& at(size_t row, size_t column) const { return data[rows.offsets[row] + columns.offsets[column]]; }
};

/// Calls `visit(row, first, end)` for runs of columns. Unless the rows are known to be contiguous it goes by small
/// squares, so that a cache line is used up whichever way it lies.
template <typename Visit>
void visitRuns(size_t rows, size_t columns, bool isContiguous, Visit visit) {
  constexpr size_t kSquare = 16;
  const size_t width = isContiguous || rows == 1 ? columns : kSquare;
  for (size_t top = 0; top < rows; top += kSquare) {
    for (size_t first = 0; first < columns; first += width) {
      const size_t end = std::min(columns, first + width);
      for (size_t row = top; row < std::min(rows, top + kSquare); ++row) visit(row, first, end);
    }
  }
}

}  // namespace ketwork::contraction
