#pragma once

// Every kernel has blocks of `kThreads`, and strides over its work with the grid.

#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "common/rounding.h"
#include "tensornet/cuda/layout.cuh"

namespace ketwork::contraction {

constexpr unsigned kThreads = 256;
/// The side of a tile of the target.
constexpr unsigned kTile = 32;
/// A product's threads stand in a square of this side, and it takes this much depth at a time.
constexpr unsigned kSquare = 16;

__host__ __device__ inline uint64_t tilesAlong(uint64_t size) {
  return dividedUp(size, kTile);
}

__host__ __device__ inline uint64_t numTiles(const Layout& layout) {
  return tilesAlong(layout.columns.size) * tilesAlong(layout.rows.size) * layout.batch.size;
}

/// Where a tile's rows and columns lie. The rows include the batch and the tensors' starts.
struct TilePlaces {
  Place rows[kTile];
  Place columns[kTile];
};

struct TileSize {
  unsigned rows;
  unsigned columns;
};

/// All threads call it. It waits for those that still use the last tile, and returns when `places` is filled.
__device__ inline TileSize locateTile(const Layout& layout, uint64_t tile, TilePlaces& places) {
  const uint64_t across = tilesAlong(layout.columns.size);
  const uint64_t down = tilesAlong(layout.rows.size);
  const uint64_t column = tile % across * kTile;
  const uint64_t row = tile / across % down * kTile;
  const TileSize size{static_cast<unsigned>(cuda::Min{}(uint64_t{kTile}, layout.rows.size - row)),
                      static_cast<unsigned>(cuda::Min{}(uint64_t{kTile}, layout.columns.size - column))};
  const unsigned lane = cuda::laneIndex();
  __syncthreads();
  if (cuda::warpIndex() == 0 && lane < size.rows) {
    const Place member = layout.start + layout.placeOf(layout.batch, tile / across / down);
    places.rows[lane] = member + layout.placeOf(layout.rows, row + lane);
  } else if (cuda::warpIndex() == 1 && lane < size.columns) {
    places.columns[lane] = layout.placeOf(layout.columns, column + lane);
  }
  __syncthreads();
  return size;
}

template <typename T>
__global__ void clearKernel(T* elements, uint64_t count) {
  for (uint64_t index = cuda::globalThread(); index < count; index += cuda::globalThreadCount()) elements[index] = T{};
}

/// A copy through a tile in shared memory, so that a warp both reads and writes neighbouring elements. With
/// `readsDown`, the source's neighbours are along the rows.
template <typename T>
__global__ void permuteKernel(T* arena, Layout layout, bool readsDown) {
  __shared__ TilePlaces places;
  __shared__ T values[kTile][kTile + 1];
  const unsigned lane = cuda::laneIndex();
  for (uint64_t tile = blockIdx.x; tile < numTiles(layout); tile += gridDim.x) {
    const TileSize size = locateTile(layout, tile, places);
    for (unsigned line = cuda::warpIndex(); line < kTile; line += kThreads / kTile) {
      const unsigned row = readsDown ? lane : line;
      const unsigned column = readsDown ? line : lane;
      if (row < size.rows && column < size.columns) {
        values[row][column] = arena[places.rows[row].left + places.columns[column].left];
      }
    }
    __syncthreads();
    for (unsigned row = cuda::warpIndex(); row < size.rows && lane < size.columns; row += kThreads / kTile) {
      layout.store(arena[places.rows[row].target + places.columns[lane].target], values[row][lane]);
    }
  }
}

/// A product by tiles, which permutes its operands as it loads them. Each thread keeps 2 x 2 sums.
template <typename T>
__global__ void productKernel(T* arena, Layout layout) {
  __shared__ TilePlaces places;
  __shared__ Place depths[kSquare];
  __shared__ T left[kTile][kSquare + 1];
  __shared__ T right[kSquare][kTile];
  const unsigned x = threadIdx.x % kSquare;
  const unsigned y = threadIdx.x / kSquare;
  for (uint64_t tile = blockIdx.x; tile < numTiles(layout); tile += gridDim.x) {
    const TileSize size = locateTile(layout, tile, places);
    T sums[4] = {};
    for (uint64_t first = 0; first < layout.depth.size; first += kSquare) {
      const auto depth = static_cast<unsigned>(cuda::Min{}(uint64_t{kSquare}, layout.depth.size - first));
      if (threadIdx.x < depth) depths[threadIdx.x] = layout.placeOf(layout.depth, first + threadIdx.x);
      __syncthreads();
      for (unsigned half = 0; half < kTile; half += kSquare) {
        const bool hasLeft = y + half < size.rows && x < depth;
        const bool hasRight = x + half < size.columns && y < depth;
        left[y + half][x] = hasLeft ? arena[places.rows[y + half].left + depths[x].left] : T{};
        right[y][x + half] =
            hasRight ? arena[places.rows[0].right + places.columns[x + half].right + depths[y].right] : T{};
      }
      __syncthreads();
      for (unsigned step = 0; step < depth; ++step) {
#pragma unroll
        for (unsigned slot = 0; slot < 4; ++slot) {
          sums[slot] = sums[slot] + left[y + slot / 2 * kSquare][step] * right[step][x + slot % 2 * kSquare];
        }
      }
    }
#pragma unroll
    for (unsigned slot = 0; slot < 4; ++slot) {
      const unsigned row = y + slot / 2 * kSquare;
      const unsigned column = x + slot % 2 * kSquare;
      if (row < size.rows && column < size.columns) {
        layout.store(arena[places.rows[row].target + places.columns[column].target], sums[slot]);
      }
    }
  }
}

/// One thread for each element of the target, for a depth of at most `kThreads`.
template <typename T>
__global__ void shallowKernel(T* arena, Layout layout) {
  __shared__ Place depths[kThreads];
  if (threadIdx.x < layout.depth.size) depths[threadIdx.x] = layout.placeOf(layout.depth, threadIdx.x);
  __syncthreads();
  for (uint64_t index = cuda::globalThread(); index < layout.outputs.size; index += cuda::globalThreadCount()) {
    const Place place = layout.start + layout.placeOf(layout.outputs, index);
    T sum{};
    for (unsigned step = 0; step < layout.depth.size; ++step) {
      sum = sum + arena[place.left + depths[step].left] * arena[place.right + depths[step].right];
    }
    layout.store(arena[place.target], sum);
  }
}

/// `numParts` blocks for each element of the target, for a long sum. Several parts leave their sums in `partials`.
template <typename T>
__global__ void deepKernel(T* arena, Layout layout, unsigned numParts, T* partials) {
  for (uint64_t item = blockIdx.x; item < layout.outputs.size * numParts; item += gridDim.x) {
    const Place place = layout.start + layout.placeOf(layout.outputs, item / numParts);
    T sum{};
    for (uint64_t step = item % numParts * kThreads + threadIdx.x; step < layout.depth.size;
         step += numParts * kThreads) {
      const Place term = place + layout.placeOf(layout.depth, step);
      sum = sum + arena[term.left] * arena[term.right];
    }
    sum = cuda::blockReduce(sum);
    if (threadIdx.x == 0 && numParts > 1) partials[item] = sum;
    if (threadIdx.x == 0 && numParts == 1) layout.store(arena[place.target], sum);
  }
}

template <typename T>
__global__ void addPartsKernel(T* arena, Layout layout, unsigned numParts, const T* partials) {
  for (uint64_t index = cuda::globalThread(); index < layout.outputs.size; index += cuda::globalThreadCount()) {
    T sum{};
    for (unsigned part = 0; part < numParts; ++part) sum = sum + partials[index * numParts + part];
    layout.store(arena[layout.start.target + layout.placeOf(layout.outputs, index).target], sum);
  }
}

}  // namespace ketwork::contraction
