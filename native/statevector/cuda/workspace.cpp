#include "statevector/cuda/workspace.h"

#include <algorithm>
#include <bit>
#include <map>

namespace ketwork::statevector::gpu {
namespace {

constexpr size_t kStagingChunkBytes = size_t{1} << 20;
constexpr size_t kFewestScratchBytes = size_t{64} << 10;

}  // namespace

std::shared_ptr<Workspace> Workspace::of(int device) {
  static std::mutex mutex;
  static std::map<int, std::weak_ptr<Workspace>> workspaces;
  const std::lock_guard lock(mutex);
  std::shared_ptr<Workspace> workspace = workspaces[device].lock();
  if (!workspace) workspaces[device] = workspace = std::make_shared<Workspace>(device);
  return workspace;
}

Workspace::Workspace(int device) : stream_(device), staging_(stream_, kStagingChunkBytes) {}

cuda::DeviceBuffer<std::byte>& Turn::nextScratch(size_t bytes) {
  if (numUsed_ == workspace_.scratch_.size()) workspace_.scratch_.emplace_back();
  cuda::DeviceBuffer<std::byte>& buffer = workspace_.scratch_[numUsed_++];
  if (buffer.size() < bytes) {
    // The old one goes first, so that the two never need room at once.
    buffer = {};
    buffer = {stream(), std::max(kFewestScratchBytes, std::bit_ceil(bytes))};
  }
  return buffer;
}

}  // namespace ketwork::statevector::gpu
