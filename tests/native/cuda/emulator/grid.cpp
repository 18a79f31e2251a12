// Checks a launch against CUDA's limits, and later runs its blocks.
#include <atomic>
#include <map>
#include <mutex>
#include <thread>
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

/// Each host thread is a multiprocessor, which takes one block after another. A grid starts on few, so that its order
/// is repeatable, and gets another whenever a block stalls, since that may be waiting for one that has not started.
class GridRun {
 public:
  GridRun(const Launch& launch, int device, ThreadOrder order)
      : launch_(launch),
        device_(device),
        alternates_(order == ThreadOrder::kAlternating),
        blocksReversed_(alternates_ ? isOddLaunch(launch.kernel) : order == ThreadOrder::kReverse) {}

  void run(int concurrentBlocks) {
    for (int started = 1; started < concurrentBlocks; ++started) addMultiprocessor();
    runBlocks();
    for (size_t joined = 0;; ++joined) {
      std::unique_lock lock(mutex_);
      if (joined == others_.size()) return;
      std::thread other = std::move(others_[joined]);
      lock.unlock();
      other.join();
    }
  }

 private:
  void addMultiprocessor() {
    const std::lock_guard lock(mutex_);
    if (others_.size() + 1 == kMultiprocessors || nextStep_ >= volume(launch_.grid)) return;
    others_.emplace_back([this] { runBlocks(); });
  }

  void runBlocks() {
    std::unique_ptr<Block> block = takeBlock();
    block->prepare(launch_, device_, [this] {
      addMultiprocessor();
      return !hasFailed_;
    });
    const uint64_t count = volume(launch_.grid);
    for (uint64_t step = nextStep_++; step < count && !hasFailed_; step = nextStep_++) {
      const uint64_t number = blocksReversed_ ? count - 1 - step : step;
      const bool threadsReversed = blocksReversed_ != (alternates_ && number % 2 == 1);
      const Failure failure = block->run(indexIn(launch_.grid, number), threadsReversed);
      if (failure.status == cudaSuccess) continue;
      ruinDevice(device_, failure);
      hasFailed_ = true;
    }
    const std::lock_guard lock(grids().mutex);
    grids().spareBlocks.push_back(std::move(block));
  }

  const Launch& launch_;
  int device_;
  bool alternates_;
  bool blocksReversed_;
  std::atomic<uint64_t> nextStep_ = 0;
  std::atomic<bool> hasFailed_ = false;
  std::mutex mutex_;
  std::vector<std::thread> others_;
};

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
    GridRun(launch, device, order).run(settings().concurrentBlocks);
  });
}

}  // namespace ketwork::emulator
