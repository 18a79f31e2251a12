#pragma once

#include <cuda_runtime.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>

#include "common/cuda/device.h"
#include "common/cuda/status.h"
#include "common/cuda/stream.h"
#include "common/rounding.h"

namespace ketwork::cuda {

constexpr unsigned kDefaultBlockSize = 256;

struct LaunchShape {
  dim3 grid;
  dim3 block;
  /// What `dynamicShared` gets in each block.
  size_t sharedBytes = 0;
};

/// For a kernel that visits `count` items as `for (i = globalThread(); i < count; i += globalThreadCount())`. The shape
/// depends on `count` alone, so sums come out the same on every GPU.
inline LaunchShape gridStrideShape(uint64_t count, unsigned blockSize = kDefaultBlockSize) {
  constexpr uint64_t kMaxBlocks = 4096;
  const uint64_t blocks = std::clamp<uint64_t>(dividedUp(count, blockSize), 1, kMaxBlocks);
  return {static_cast<unsigned>(blocks), blockSize};
}

/// Queues a kernel. This is the only way to start one: the host compiler cannot read `<<< >>>`.
template <typename... Parameters>
void launch(void (*kernel)(Parameters...), const LaunchShape& shape, const Stream& stream,
            std::type_identity_t<Parameters>... arguments) {
  static_assert((std::is_trivially_copyable_v<Parameters> && ...), "A kernel's arguments are copied as bytes.");
  static_assert(sizeof(std::tuple<Parameters...>) <= 4096, "A kernel takes at most 4 KiB of arguments.");
  const DeviceScope scope(stream.device());
  // A block gets 48 KiB, static and dynamic together, unless its kernel asks for more. The setting is shared by all
  // host threads, so it is always the most that the device allows.
  if (shape.sharedBytes > 0) {
    cudaFuncAttributes attributes{};
    check(cudaFuncGetAttributes(&attributes, kernel), "describe a kernel");
    if (shape.sharedBytes > static_cast<size_t>(attributes.maxDynamicSharedSizeBytes)) {
      const int most = deviceAttribute(stream.device(), cudaDevAttrMaxSharedMemoryPerBlockOptin) -
                       static_cast<int>(attributes.sharedSizeBytes);
      check(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize, most), "reserve shared memory");
    }
  }
  void* addresses[] = {static_cast<void*>(&arguments)..., nullptr};
  check(cudaLaunchKernel(kernel, shape.grid, shape.block, addresses, shape.sharedBytes, stream.get()),
        "launch a kernel");
}

__device__ inline uint64_t globalThread() {
  return uint64_t{blockIdx.x} * blockDim.x + threadIdx.x;
}

__device__ inline uint64_t globalThreadCount() {
  return uint64_t{gridDim.x} * blockDim.x;
}

/// The block's `LaunchShape::sharedBytes`, aligned to 16 bytes.
template <typename T>
__device__ T* dynamicShared() {
#ifdef KETWORK_EMULATED
  return static_cast<T*>(emulator::dynamicSharedMemory());
#else
  extern __shared__ __align__(16) unsigned char dynamicSharedBytes[];
  return reinterpret_cast<T*>(dynamicSharedBytes);
#endif
}

}  // namespace ketwork::cuda
