#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "common/cuda/stream.h"

namespace ketwork::cuda {
namespace detail {

struct FreeDeviceMemory {
  int device = 0;
  size_t bytes = 0;
  void operator()(void* memory) const;
};

struct FreePinnedMemory {
  int device = 0;
  size_t bytes = 0;
  void operator()(void* memory) const;
};

using DeviceMemory = std::unique_ptr<void, FreeDeviceMemory>;
using PinnedMemory = std::unique_ptr<void, FreePinnedMemory>;

DeviceMemory allocateOnDevice(int device, size_t count, size_t elementBytes);
PinnedMemory allocatePinned(int device, size_t count, size_t elementBytes);
void* mappedAddress(const PinnedMemory& pinned);
void requireRange(size_t offset, size_t count, size_t size);
void copyBytes(const Stream& stream, void* target, const void* source, size_t bytes, cudaMemcpyKind kind);
void copyBetweenDevices(const Stream& stream, void* target, int targetDevice, const void* source, int sourceDevice,
                        size_t bytes);
void zeroBytes(const Stream& stream, void* target, size_t bytes);

}  // namespace detail

/// An array on one device, which starts as garbage. Offsets and counts are in elements. Allocating and freeing wait for
/// the whole device, so keep buffers between calls.
template <typename T>
class DeviceBuffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  DeviceBuffer() = default;

  /// On the stream's device.
  DeviceBuffer(const Stream& stream, size_t count)
      : memory_(detail::allocateOnDevice(stream.device(), count, sizeof(T))) {}

  DeviceBuffer(const Stream& stream, std::span<const T> values) : DeviceBuffer(stream, values.size()) {
    upload(stream, values);
  }

  /// For kernels: host code cannot follow this pointer.
  T* data() const { return static_cast<T*>(memory_.get()); }
  size_t size() const { return bytes() / sizeof(T); }
  size_t bytes() const { return memory_ ? memory_.get_deleter().bytes : 0; }
  int device() const { return memory_.get_deleter().device; }

  void zero(const Stream& stream) { detail::zeroBytes(stream, data(), bytes()); }

  /// Ordinary memory has been read when this returns. Pinned memory is read only when the stream gets there.
  void upload(const Stream& stream, std::span<const T> values, size_t offset = 0) {
    detail::copyBytes(stream, range(offset, values.size()), values.data(), values.size_bytes(), cudaMemcpyHostToDevice);
  }

  /// `target` holds the values only once the stream has been synchronized.
  void queueDownload(const Stream& stream, std::span<T> target, size_t offset = 0) const {
    detail::copyBytes(stream, target.data(), range(offset, target.size()), target.size_bytes(), cudaMemcpyDeviceToHost);
  }

  /// Waits for the stream.
  std::vector<T> download(const Stream& stream) const {
    std::vector<T> values(size());
    queueDownload(stream, values);
    stream.synchronize();
    return values;
  }

  /// `source` may be on another device.
  void copyFrom(const Stream& stream, const DeviceBuffer& source, size_t count, size_t sourceOffset = 0,
                size_t offset = 0) {
    detail::copyBetweenDevices(stream, range(offset, count), device(), source.range(sourceOffset, count),
                               source.device(), count * sizeof(T));
  }

  /// `data() + offset`, having checked that `count` elements follow.
  T* range(size_t offset, size_t count) const {
    detail::requireRange(offset, count, size());
    return data() + offset;
  }

 private:
  detail::DeviceMemory memory_;
};

/// Page-locked host memory, which starts as garbage. Copies to and from it overlap with the host's work, and kernels on
/// any device can use it in place.
template <typename T>
class PinnedBuffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  PinnedBuffer() = default;
  /// `device` only says whose context owns it.
  explicit PinnedBuffer(size_t count, int device = 0) : memory_(detail::allocatePinned(device, count, sizeof(T))) {}

  T* data() const { return static_cast<T*>(memory_.get()); }
  size_t size() const { return memory_ ? memory_.get_deleter().bytes / sizeof(T) : 0; }
  std::span<T> span() const { return {data(), size()}; }

  /// The address of the same memory for kernels.
  T* mapped() const { return static_cast<T*>(detail::mappedAddress(memory_)); }

 private:
  detail::PinnedMemory memory_;
};

}  // namespace ketwork::cuda
