#pragma once

#include <cuda_runtime.h>

#include "common/bits.h"
#include "common/cuda/launch.cuh"

// The device's forms of common/bits.h. They move a run of bits at a time, since a state's masks are a few long runs.
namespace ketwork::statevector::gpu {

__device__ inline unsigned parityOf(Mask mask) {
  return __popcll(mask) & 1;
}

__device__ inline Mask lowestRun(Mask mask) {
  return mask & ~(mask + lowestBit(mask));
}

/// As `depositBits`.
__device__ inline Mask deposit(uint64_t value, Mask mask) {
  Mask result = 0;
  while (mask != 0) {
    const Mask run = lowestRun(mask);
    result |= (value << (__ffsll(static_cast<long long>(run)) - 1)) & run;
    value >>= __popcll(run);
    mask ^= run;
  }
  return result;
}

/// As `extractBits`.
__device__ inline uint64_t extract(Mask value, Mask mask) {
  uint64_t result = 0;
  for (int filled = 0; mask != 0;) {
    const Mask run = lowestRun(mask);
    result |= (value & run) >> (__ffsll(static_cast<long long>(run)) - 1) << filled;
    filled += __popcll(run);
    mask ^= run;
  }
  return result;
}

/// Walks the indices made of the bits in `mask`, as a grid-stride loop walks 0, 1, 2, ...
class IndexWalk {
 public:
  __device__ IndexWalk(Mask mask, uint64_t first, uint64_t stride)
      : mask_(mask), index_(deposit(first, mask)), stride_(deposit(stride, mask)), number_(first), step_(stride) {
    // nvcc shows an initializer list to the host compiler, which knows no intrinsics.
    count_ = bitAt(__popcll(mask));
  }

  __device__ bool isDone() const { return number_ >= count_; }
  __device__ Mask index() const { return index_; }
  /// The index with its gaps closed.
  __device__ uint64_t number() const { return number_; }

  __device__ void advance() {
    // Filling the gaps with ones lets a carry cross them.
    index_ = ((index_ | ~mask_) + stride_) & mask_;
    number_ += step_;
  }

 private:
  Mask mask_;
  Mask index_;
  Mask stride_;
  uint64_t number_;
  uint64_t step_;
  uint64_t count_;
};

/// The calling thread's share, when the threads along the grid's x divide the indices.
__device__ inline IndexWalk walkOverGrid(Mask mask) {
  return {mask, cuda::globalThread(), cuda::globalThreadCount()};
}

}  // namespace ketwork::statevector::gpu
