#pragma once

// The ways of multiplying one tile. A block of the target gets its depth blocks in turn, on one thread. Where it is no
// matrix in memory, its sum grows in the thread's buffer, and is scattered after the last.

#include <algorithm>
#include <cstring>
#include <vector>

#include "common/memory.h"
#include "linalg/linalg.h"
#include "tensornet/cpu/blocks.h"
#include "tensornet/cpu/kernels.h"
#include "tensornet/cpu/steps.h"

namespace ketwork::contraction {

/// One block of each tensor. In an elementwise product the columns are all the target's axes, and there is one row.
template <typename T>
struct Tile {
  Grid<const T> left;
  Grid<const T> right;
  Grid<T> target;
  /// Whether the step adds to the target.
  bool accumulates;
  bool isFirst;
  bool isLast;

  bool addsToTarget() const { return accumulates || !isFirst; }
};

/// This thread's buffer for a role, which keeps its contents until a larger one is asked for.
void* threadBuffer(Role role, size_t bytes);

template <typename T>
void gather(const Grid<const T>& source, T* __restrict dense, size_t pitch) {
  const bool isContiguous = source.columns.stride == 1U;
  const uint64_t* columns = source.columns.offsets;
  visitRuns(source.rows.size, source.columns.size, isContiguous, [&](size_t row, size_t first, size_t end) {
    const T* from = source.data + source.rows.offsets[row];
    T* to = dense + row * pitch;
    if (isContiguous) {
      std::memcpy(to, from, end * sizeof(T));
    } else {
      for (size_t column = first; column < end; ++column) std::memcpy(to + column, from + columns[column], sizeof(T));
    }
  });
}

template <typename T>
void scatter(const T* dense, size_t pitch, const Grid<T>& target, bool accumulates) {
  visitRuns(target.rows.size, target.columns.size, target.columns.stride == 1U,
            [&](size_t row, size_t first, size_t end) {
              for (size_t column = first; column < end; ++column) {
                T& element = target.at(row, column);
                element = accumulates ? element + dense[row * pitch + column] : dense[row * pitch + column];
              }
            });
}

/// A thread's buffer as a matrix. Its pitch is no power of two, which would put a whole column in one cache set.
template <typename T>
linalg::View<T> bufferFor(Role role, size_t rows, size_t columns) {
  constexpr size_t kPerLine = kAlignment / sizeof(T);
  const size_t pitch = (dividedUp(columns, kPerLine) | 1) * kPerLine;
  return {static_cast<T*>(threadBuffer(role, rows * pitch * sizeof(T))), rows, columns, pitch};
}

template <typename T>
linalg::View<const T> gathered(Role role, const Grid<const T>& grid) {
  const linalg::View<T> buffer = bufferFor<T>(role, grid.rows.size, grid.columns.size);
  gather(grid, buffer.data, buffer.rowStride);
  return {buffer.data, buffer.rows, buffer.columns, buffer.rowStride};
}

/// The grid as a matrix, if it is one as BLAS has them: with contiguous rows or columns that do not overlap.
template <typename T>
std::optional<linalg::View<T>> asMatrix(const Grid<T>& grid) {
  const auto& [data, rows, columns] = grid;
  if (!rows.stride || !columns.stride) return std::nullopt;
  const bool isByRows = *columns.stride == 1 && *rows.stride >= columns.size;
  const bool isByColumns = *rows.stride == 1 && *columns.stride >= rows.size;
  if (!isByRows && !isByColumns) return std::nullopt;
  return linalg::View<T>{data, rows.size, columns.size, *rows.stride, *columns.stride};
}

template <typename T>
linalg::View<const T> matrixOf(Role role, const Grid<const T>& grid) {
  const auto matrix = asMatrix(grid);
  return matrix ? *matrix : gathered(role, grid);
}

template <typename T>
void multiplyAsMatrices(const Tile<T>& tile) {
  const linalg::View<const T> left = matrixOf(kLeft, tile.left);
  const linalg::View<const T> right = matrixOf(kRight, tile.right);
  if (const auto target = asMatrix(tile.target)) {
    linalg::multiply<T>(left, right, *target, T(1), T(tile.addsToTarget() ? 1 : 0));
    return;
  }
  const linalg::View<T> buffer = bufferFor<T>(kTarget, left.rows, right.columns);
  linalg::multiply<T>(left, right, buffer, T(1), T(tile.isFirst ? 0 : 1));
  if (tile.isLast) scatter(buffer.data, buffer.rowStride, tile.target, tile.accumulates);
}

/// The most rows, and the most depth, of a skinny tile.
constexpr size_t kSkinnySide = 64;

template <typename T>
Rows<T> rowsOf(const linalg::View<T>& matrix, uint64_t (&offsets)[kSkinnySide]) {
  for (size_t row = 0; row < matrix.rows; ++row) offsets[row] = row * matrix.rowStride;
  return {matrix.data, offsets};
}

template <typename T>
void multiplySkinny(const Tile<T>& tile) {
  // More rows than this that lie a power of two apart would evict each other between one strip and the next.
  constexpr size_t kCacheWays = 8;
  const size_t rows = tile.left.rows.size;
  const size_t depth = tile.left.columns.size;
  const size_t columns = tile.right.columns.size;
  T* left = static_cast<T*>(threadBuffer(kLeft, rows * depth * sizeof(T)));
  gather(tile.left, left, depth);

  uint64_t rightOffsets[kSkinnySide];
  const bool readsInPlace = tile.right.columns.stride == 1U && depth <= kCacheWays;
  const Rows<const T> right = readsInPlace ? Rows<const T>{tile.right.data, tile.right.rows.offsets}
                                           : rowsOf(gathered(kRight, tile.right), rightOffsets);
  const auto kernel = KETWORK_PICK_SIMD(skinnyKernel<T>);
  if (tile.target.columns.stride == 1U) {
    kernel({left, right, {tile.target.data, tile.target.rows.offsets}, rows, depth, columns, tile.addsToTarget()});
    return;
  }
  uint64_t targetOffsets[kSkinnySide];
  const linalg::View<T> buffer = bufferFor<T>(kTarget, rows, columns);
  kernel({left, right, rowsOf(buffer, targetOffsets), rows, depth, columns, !tile.isFirst});
  if (tile.isLast) scatter(buffer.data, buffer.rowStride, tile.target, tile.accumulates);
}

/// For products too small or too thin to gather. The left grid's rows stand for the columns here.
template <typename T>
void multiplyElementwise(const Tile<T>& tile) {
  const size_t depth = tile.right.rows.size;
  const uint64_t* leftDepth = tile.left.columns.offsets;
  const uint64_t* rightDepth = tile.right.rows.offsets;
  for (size_t column = 0; column < tile.target.columns.size; ++column) {
    const T* left = tile.left.data + tile.left.rows.offsets[column];
    const T* right = tile.right.data + tile.right.columns.offsets[column];
    T sum = times(left[0], right[0]);
    for (size_t step = 1; step < depth; ++step) sum += times(left[leftDepth[step]], right[rightDepth[step]]);
    T& target = tile.target.data[tile.target.columns.offsets[column]];
    target = tile.addsToTarget() ? target + sum : sum;
  }
}

}  // namespace ketwork::contraction
