#include <sys/mman.h>

#include <cstring>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "emulator/arena.h"
#include "emulator/machine.h"
#include "emulator/streams.h"

using namespace ketwork::emulator;

namespace {

constexpr size_t kPinnedCapacity = size_t{4} << 30;

/// Registered host memory is mapped a second time, in the arena, where kernels may reach it. As on some GPUs, its
/// address for the device is then not the host's.
struct Registrations {
  std::mutex mutex;
  std::map<const void*, void*> aliases;
};

Registrations& registrations() {
  static auto* const instance = new Registrations;
  return *instance;
}

void* aliasOf(const void* memory) {
  const std::lock_guard lock(registrations().mutex);
  const auto found = registrations().aliases.find(memory);
  return found == registrations().aliases.end() ? nullptr : found->second;
}

/// Puts ordinary pages under an alias.
void detach(void* alias, size_t bytes) {
  constexpr int kFlags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | MAP_NORESERVE;
  if (mmap(alias, bytes, PROT_READ | PROT_WRITE, kFlags, -1, 0) == MAP_FAILED) throw std::bad_alloc();
}

bool isPageable(const void* memory) {
  return !Arena::instance().holds(reinterpret_cast<uintptr_t>(memory));
}

/// The allocation that holds the whole range.
std::optional<Allocation> find(const void* memory, size_t bytes) {
  if (isPageable(memory)) return std::nullopt;
  const auto address = reinterpret_cast<uintptr_t>(memory);
  const Allocation& allocation = Arena::instance().near(address);
  return allocation.holds(address, bytes) ? std::optional(allocation) : std::nullopt;
}

cudaError_t requireOwner(const void* memory, size_t bytes, int owner) {
  const std::optional<Allocation> allocation = find(memory, bytes);
  if (allocation ? allocation->owner == owner : owner == kHost && isPageable(memory)) return cudaSuccess;
  const std::string place = owner == kHost ? "the host" : "device " + std::to_string(owner);
  return fail(cudaErrorInvalidValue, std::to_string(bytes) + " bytes are not within one allocation of " + place);
}

cudaError_t allocate(void** memory, size_t bytes, int owner, size_t capacity) {
  *memory = nullptr;
  if (const cudaError_t status = deviceStatus(currentDevice())) return status;
  if (bytes == 0) return cudaSuccess;
  if (settings().allocationsBeforeFailure-- != 0) *memory = Arena::instance().allocate(owner, bytes, capacity);
  return *memory != nullptr ? cudaSuccess : fail(cudaErrorMemoryAllocation, "out of memory");
}

/// Waits for the work that might use the memory, as CUDA does.
cudaError_t release(void* memory, bool isPinned) {
  currentDevice();
  if (memory == nullptr) return cudaSuccess;
  const std::optional<Allocation> allocation = find(memory, 1);
  const bool isStart = allocation && allocation->begin == reinterpret_cast<uintptr_t>(memory);
  if (!isStart || isPinned != (allocation->owner == kHost)) {
    return fail(cudaErrorInvalidValue, "the pointer is not the start of a live allocation of this kind");
  }
  finishStreams(isPinned ? std::nullopt : std::optional(allocation->owner));
  Arena::instance().release(*allocation);
  return cudaSuccess;
}

cudaError_t copy(void* target, int targetOwner, const void* source, int sourceOwner, size_t bytes,
                 cudaStream_t stream) {
  if (const cudaError_t status = requireOwner(target, bytes, targetOwner)) return status;
  if (const cudaError_t status = requireOwner(source, bytes, sourceOwner)) return status;
  const auto* from = static_cast<const std::byte*>(source);
  const auto* to = static_cast<const std::byte*>(target);
  if (from < to + bytes && to < from + bytes) return fail(cudaErrorInvalidValue, "the two ranges of a copy overlap");
  // CUDA has finished with pageable memory when the call returns, and gets to any other in the stream's own time.
  if (isPageable(source)) {
    return enqueue(stream, [target, staged = std::vector(from, from + bytes)] {
      std::memcpy(target, staged.data(), staged.size());
    });
  }
  if (const cudaError_t status = enqueue(stream, [=] { std::memcpy(target, source, bytes); })) return status;
  return isPageable(target) ? cudaStreamSynchronize(stream) : cudaSuccess;
}

}  // namespace

cudaError_t cudaMalloc(void** memory, size_t bytes) {
  return allocate(memory, bytes, currentDevice(), settings().deviceMemory);
}

cudaError_t cudaHostAlloc(void** memory, size_t bytes, unsigned /*flags*/) {
  return allocate(memory, bytes, kHost, kPinnedCapacity);
}

cudaError_t cudaFree(void* memory) {
  return release(memory, false);
}

cudaError_t cudaFreeHost(void* memory) {
  return release(memory, true);
}

cudaError_t cudaHostRegister(void* memory, size_t bytes, unsigned /*flags*/) {
  if (bytes == 0 || aliasOf(memory) != nullptr) return fail(cudaErrorInvalidValue, "it is empty, or registered");
  void* alias = nullptr;
  if (const cudaError_t status = allocate(&alias, bytes, kHost, kPinnedCapacity)) return status;
  if (mremap(memory, 0, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, alias) == MAP_FAILED) {
    detach(alias, bytes);
    release(alias, true);
    return fail(cudaErrorInvalidValue, "the emulator registers only whole pages of a shared mapping");
  }
  const std::lock_guard lock(registrations().mutex);
  registrations().aliases[memory] = alias;
  return cudaSuccess;
}

cudaError_t cudaHostUnregister(void* memory) {
  void* alias = aliasOf(memory);
  const std::optional<Allocation> allocation = find(alias, 1);
  if (!allocation) return fail(cudaErrorInvalidValue, "the memory is not registered");
  finishStreams(std::nullopt);
  detach(alias, allocation->end - allocation->begin);
  const std::lock_guard lock(registrations().mutex);
  registrations().aliases.erase(memory);
  return release(alias, true);
}

cudaError_t cudaHostGetDevicePointer(void** address, void* pinned, unsigned /*flags*/) {
  if (void* alias = aliasOf(pinned)) pinned = alias;
  if (isPageable(pinned)) return fail(cudaErrorInvalidValue, "only pinned memory can be mapped");
  *address = pinned;
  return requireOwner(pinned, 1, kHost);
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  *total = settings().deviceMemory;
  *free = *total - std::min(*total, Arena::instance().bytesHeldBy(currentDevice()));
  return deviceStatus(currentDevice());
}

cudaError_t cudaMemsetAsync(void* target, int byte, size_t bytes, cudaStream_t stream) {
  if (const cudaError_t status = requireOwner(target, bytes, currentDevice())) return status;
  return enqueue(stream, [=] { std::memset(target, byte, bytes); });
}

cudaError_t cudaMemcpyAsync(void* target, const void* source, size_t bytes, cudaMemcpyKind kind, cudaStream_t stream) {
  const int targetOwner = kind == cudaMemcpyDeviceToHost ? kHost : currentDevice();
  const int sourceOwner = kind == cudaMemcpyHostToDevice ? kHost : currentDevice();
  return copy(target, targetOwner, source, sourceOwner, bytes, stream);
}

cudaError_t cudaMemcpyPeerAsync(void* target, int targetDevice, const void* source, int sourceDevice, size_t bytes,
                                cudaStream_t stream) {
  return copy(target, targetDevice, source, sourceDevice, bytes, stream);
}
