#include "common/cuda/buffer.h"

#include <cstdint>
#include <string>

#include "common/cuda/device.h"
#include "common/cuda/status.h"
#include "common/error.h"
#include "common/memory.h"

namespace ketwork::cuda::detail {
namespace {

/// Calls `allocator(&memory, bytes)`. An empty buffer has no memory.
template <typename Allocator>
void* allocate(size_t count, size_t elementBytes, const char* kind, Allocator allocator) {
  if (count == 0) return nullptr;
  void* memory = nullptr;
  const bool overflows = count > SIZE_MAX / elementBytes;
  const cudaError_t status = overflows ? cudaErrorMemoryAllocation : allocator(&memory, count * elementBytes);
  if (status != cudaSuccess) {
    const double bytes = static_cast<double>(count) * static_cast<double>(elementBytes);
    check(status, ("allocate " + formatBytes(bytes) + " of " + kind + " memory").c_str());
  }
  return memory;
}

}  // namespace

void FreeDeviceMemory::operator()(void* memory) const {
  const ReleaseScope scope(device);
  discard(cudaFree(memory));
}

void FreePinnedMemory::operator()(void* memory) const {
  const ReleaseScope scope(device);
  discard(cudaFreeHost(memory));
}

DeviceMemory allocateOnDevice(int device, size_t count, size_t elementBytes) {
  const DeviceScope scope(device);
  const auto allocator = [](void** memory, size_t bytes) { return cudaMalloc(memory, bytes); };
  return {allocate(count, elementBytes, "GPU", allocator), FreeDeviceMemory{device, count * elementBytes}};
}

PinnedMemory allocatePinned(int device, size_t count, size_t elementBytes) {
  const DeviceScope scope(device);
  const auto allocator = [](void** memory, size_t bytes) {
    return cudaHostAlloc(memory, bytes, cudaHostAllocPortable | cudaHostAllocMapped);
  };
  return {allocate(count, elementBytes, "pinned", allocator), FreePinnedMemory{device, count * elementBytes}};
}

void* mappedAddress(const PinnedMemory& pinned) {
  if (!pinned) return nullptr;
  const DeviceScope scope(pinned.get_deleter().device);
  void* address = nullptr;
  check(cudaHostGetDevicePointer(&address, pinned.get(), 0), "map host memory");
  return address;
}

void requireRange(size_t offset, size_t count, size_t size) {
  if (offset <= size && count <= size - offset) return;
  throw Error("INTERNAL", std::to_string(count) + " elements at offset " + std::to_string(offset) +
                              " do not fit a GPU buffer of " + std::to_string(size) + ".");
}

void copyBytes(const Stream& stream, void* target, const void* source, size_t bytes, cudaMemcpyKind kind) {
  if (bytes == 0) return;
  const DeviceScope scope(stream.device());
  check(cudaMemcpyAsync(target, source, bytes, kind, stream.get()), "copy memory");
}

void copyBetweenDevices(const Stream& stream, void* target, int targetDevice, const void* source, int sourceDevice,
                        size_t bytes) {
  if (bytes == 0) return;
  const DeviceScope scope(stream.device());
  check(cudaMemcpyPeerAsync(target, targetDevice, source, sourceDevice, bytes, stream.get()), "copy GPU memory");
}

void zeroBytes(const Stream& stream, void* target, size_t bytes) {
  if (bytes == 0) return;
  const DeviceScope scope(stream.device());
  check(cudaMemsetAsync(target, 0, bytes, stream.get()), "clear memory");
}

}  // namespace ketwork::cuda::detail
