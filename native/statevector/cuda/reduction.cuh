#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "statevector/cuda/workspace.h"

// A sum over a state takes two launches: each block of the first leaves a partial sum, and the second adds those up.
namespace ketwork::statevector::gpu {

/// For the first launch over `count` items, a power of two. A thread gets enough of them to pay for its shuffles.
inline cuda::LaunchShape reductionShape(uint64_t count) {
  constexpr uint64_t kFewestItems = 16;
  constexpr uint64_t kMostBlocks = 1024;
  const uint64_t blockSize = std::clamp<uint64_t>(count / kFewestItems, cuda::kWarpSize, cuda::kDefaultBlockSize);
  const uint64_t blocks = std::clamp<uint64_t>(count / kFewestItems / blockSize, 1, kMostBlocks);
  return {static_cast<unsigned>(blocks), static_cast<unsigned>(blockSize)};
}

/// A warp for each row.
template <typename T>
__global__ void addRows(const T* __restrict__ rows, unsigned length, T* sums) {
  const T* row = rows + size_t{blockIdx.x} * length;
  T sum{};
  for (unsigned n = threadIdx.x; n < length; n += cuda::kWarpSize) sum = sum + row[n];
  sum = cuda::warpReduce(sum);
  if (threadIdx.x == 0) sums[blockIdx.x] = sum;
}

/// `partials` has a row of `length` for each of `count` sums.
template <typename T>
std::vector<T> finishSums(Turn& turn, const T* partials, unsigned count, unsigned length) {
  if (length == 1) return turn.download(partials, count);
  T* sums = turn.allocate<T>(count);
  cuda::launch(addRows<T>, {count, cuda::kWarpSize}, turn.stream(), partials, length, sums);
  return turn.download(sums, count);
}

}  // namespace ketwork::statevector::gpu
