// Checks a launch against CUDA's limits, and later runs its blocks one after another.
#include <map>
#include <mutex>
#include <utility>
#include <vector>

#include "emulator/block.h"
#include "emulator/machine.h"
#include "emulator/streams.h"

namespace ketwork::emulator {
namespace {

struct Grids {
  std::mutex mutex;
  /// By device and kernel.
  std::map<std::pair<int, const void*>, int> sharedLimits;
  std::map<const void*, uint64_t> launchCounts;
  /// Their fibers are costly to make.
  std::vector<std::unique_ptr<Block>> spareBlocks;
};

Grids& grids() {
  static auto* const instance = new Grids;
  return *instance;
}

uint64_t volume(dim3 shape) {
  return uint64_t{shape.x} * shape.y * shape.z;
}

bool fits(dim3 shape, dim3 limit) {
  return volume(shape) > 0 && shape.x <= limit.x && shape.y <= limit.y && shape.z <= limit.z;
}

cudaError_t refuseShape(const char* what, dim3 shape) {
  return fail(cudaErrorInvalidConfiguration,
              std::string("a ") + what + " of " + formatIndex({shape.x, shape.y, shape.z}) + " is outside the limits");
}

std::unique_ptr<Block> takeBlock() {
  const std::lock_guard lock(grids().mutex);
  if (grids().spareBlocks.empty()) return std::make_unique<Block>();
  std::unique_ptr<Block> block = std::move(grids().spareBlocks.back());
  grids().spareBlocks.pop_back();
  return block;
}

/// Counted for each kernel, so that two kernels that take turns still meet both orders.
bool isOddLaunch(const void* kernel) {
  const std::lock_guard lock(grids().mutex);
  return grids().launchCounts[kernel]++ % 2 == 1;
}

void runGrid(const Launch& launch, int device, ThreadOrder order) {
  const bool alternates = order == ThreadOrder::kAlternating;
  const bool blocksReversed = alternates ? isOddLaunch(launch.kernel) : order == ThreadOrder::kReverse;
  std::unique_ptr<Block> block = takeBlock();
  block->prepare(launch, device);
  const uint64_t count = volume(launch.grid);
  for (uint64_t step = 0; step < count; ++step) {
    const uint64_t number = blocksReversed ? count - 1 - step : step;
    const bool threadsReversed = blocksReversed != (alternates && number % 2 == 1);
    const Failure failure = block->run(indexIn(launch.grid, number), threadsReversed);
    if (failure.status != cudaSuccess) {
      ruinDevice(device, failure);
      break;
    }
  }
  const std::lock_guard lock(grids().mutex);
  grids().spareBlocks.push_back(std::move(block));
}

}  // namespace

int dynamicSharedLimit(const void* kernel) {
  const std::lock_guard lock(grids().mutex);
  return grids().sharedLimits.try_emplace({currentDevice(), kernel}, kDefaultSharedBytes).first->second;
}

cudaError_t setDynamicSharedLimit(const void* kernel, int bytes) {
  if (bytes < 0 || bytes > kMaxSharedBytes) return fail(cudaErrorInvalidValue, "too much shared memory");
  const std::lock_guard lock(grids().mutex);
  grids().sharedLimits[{currentDevice(), kernel}] = bytes;
  return cudaSuccess;
}

cudaError_t queueLaunch(const Launch& launch, cudaStream_t stream) {
  if (!fits(launch.block, {1024, 1024, 64}) || volume(launch.block) > kMaxThreadsPerBlock) {
    return refuseShape("block", launch.block);
  }
  if (!fits(launch.grid, {0x7fffffff, 65535, 65535})) return refuseShape("grid", launch.grid);
  if (launch.sharedBytes > static_cast<size_t>(dynamicSharedLimit(launch.kernel))) {
    return fail(cudaErrorInvalidValue, std::to_string(launch.sharedBytes) + " bytes of shared memory are too many");
  }
  ++settings().launches;
  return enqueue(stream, [launch, device = currentDevice(), order = settings().threadOrder.load()] {
    runGrid(launch, device, order);
  });
}

}  // namespace ketwork::emulator
