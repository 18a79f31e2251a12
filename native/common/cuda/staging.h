#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "common/cuda/buffer.h"
#include "common/cuda/stream.h"

namespace ketwork::cuda {

/// Moves large arrays between ordinary memory and the device through two pinned chunks, so that the host works on one
/// while the other is on the bus. The stream must outlive it.
class Staging {
 public:
  static constexpr size_t kDefaultChunkBytes = size_t{4} << 20;

  explicit Staging(const Stream& stream, size_t chunkBytes = kDefaultChunkBytes);

  /// `values` has been read when this returns.
  template <typename T>
  void upload(DeviceBuffer<T>& target, std::span<const T> values, size_t offset = 0) {
    uploadBytes(reinterpret_cast<std::byte*>(target.range(offset, values.size())), std::as_bytes(values));
  }

  /// `target` is filled when this returns.
  template <typename T>
  void download(const DeviceBuffer<T>& source, std::span<T> target, size_t offset = 0) {
    downloadBytes(reinterpret_cast<std::byte*>(source.range(offset, target.size())), std::as_writable_bytes(target));
  }

  /// The same, from any device address.
  void downloadBytes(const std::byte* source, std::span<std::byte> target);

 private:
  struct Chunk {
    PinnedBuffer<std::byte> memory;
    Event copied;
  };

  void uploadBytes(std::byte* target, std::span<const std::byte> source);
  Chunk& chunkFor(size_t offset) { return chunks_[offset / chunkBytes_ % chunks_.size()]; }

  const Stream& stream_;
  size_t chunkBytes_;
  std::array<Chunk, 2> chunks_;
};

}  // namespace ketwork::cuda
