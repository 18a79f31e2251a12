#pragma once

#include <cuda_runtime.h>

#include <cstring>
#include <type_traits>

// Reductions and scans. Every thread of the warp or block must make the call, and blocks are one-dimensional and made
// of whole warps. `T` is any plain type whose size is a multiple of four bytes. Values combine in a fixed order.
namespace ketwork::cuda {

constexpr unsigned kWarpSize = 32;
constexpr unsigned kMaxWarps = 32;
constexpr unsigned kFullWarp = 0xffffffff;

struct Sum {
  template <typename T>
  __device__ T operator()(T left, T right) const {
    return left + right;
  }
};

struct Max {
  template <typename T>
  __device__ T operator()(T left, T right) const {
    return left < right ? right : left;
  }
};

struct Min {
  template <typename T>
  __device__ T operator()(T left, T right) const {
    return right < left ? right : left;
  }
};

__device__ inline unsigned laneIndex() {
  return threadIdx.x % kWarpSize;
}

__device__ inline unsigned warpIndex() {
  return threadIdx.x / kWarpSize;
}

/// The `value` of the lane `sourceLane % 32`.
template <typename T>
__device__ T shuffle(T value, unsigned sourceLane) {
  using Word = std::conditional_t<sizeof(T) % 8 == 0, unsigned long long, unsigned>;
  static_assert(sizeof(T) % 4 == 0 && std::is_trivially_copyable_v<T>);
  constexpr size_t kWordBytes = sizeof(Word);
  Word words[sizeof(T) / kWordBytes];
  memcpy(words, &value, sizeof(T));
#pragma unroll
  for (Word& word : words) word = __shfl_sync(kFullWarp, word, static_cast<int>(sourceLane));
  memcpy(&value, words, sizeof(T));
  return value;
}

/// Every lane gets the result. `combine` must be commutative.
template <typename T, typename Combine = Sum>
__device__ T warpReduce(T value, Combine combine = {}) {
#pragma unroll
  for (unsigned distance = kWarpSize / 2; distance > 0; distance /= 2) {
    value = combine(value, shuffle(value, laneIndex() ^ distance));
  }
  return value;
}

/// Lane `i` gets the values of lanes 0 to `i`, combined.
template <typename T, typename Combine = Sum>
__device__ T warpInclusiveScan(T value, Combine combine = {}) {
#pragma unroll
  for (unsigned distance = 1; distance < kWarpSize; distance *= 2) {
    const T earlier = shuffle(value, laneIndex() - distance);
    if (laneIndex() >= distance) value = combine(earlier, value);
  }
  return value;
}

/// Every thread gets the result. `combine` must be commutative.
template <typename T, typename Combine = Sum>
__device__ T blockReduce(T value, Combine combine = {}) {
  __shared__ T warpTotals[kMaxWarps];
  value = warpReduce(value, combine);
  if (laneIndex() == 0) warpTotals[warpIndex()] = value;
  __syncthreads();
  T total = warpTotals[0];
  for (unsigned warp = 1; warp < blockDim.x / kWarpSize; ++warp) total = combine(total, warpTotals[warp]);
  // The next call writes the same array.
  __syncthreads();
  return total;
}

template <typename T>
struct Scan {
  /// Over the threads before this one.
  T exclusive;
  /// Over those and this one.
  T inclusive;
  /// Over the whole block.
  T total;
};

/// All three results begin with `start`, which is the same in every thread: the identity, or the previous tile's total.
template <typename T, typename Combine = Sum>
__device__ Scan<T> blockScan(T value, T start = {}, Combine combine = {}) {
  __shared__ T warpTotals[kMaxWarps];
  const T withinWarp = warpInclusiveScan(value, combine);
  const T previousLane = shuffle(withinWarp, laneIndex() - 1);
  if (laneIndex() == kWarpSize - 1) warpTotals[warpIndex()] = withinWarp;
  __syncthreads();
  T beforeWarp = start;
  T total = start;
  for (unsigned warp = 0; warp < blockDim.x / kWarpSize; ++warp) {
    if (warp == warpIndex()) beforeWarp = total;
    total = combine(total, warpTotals[warp]);
  }
  __syncthreads();
  return {laneIndex() == 0 ? beforeWarp : combine(beforeWarp, previousLane), combine(beforeWarp, withinWarp), total};
}

}  // namespace ketwork::cuda
