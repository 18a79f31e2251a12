#include "common/cuda/staging.h"

#include <algorithm>
#include <cstring>

#include "common/error.h"

namespace ketwork::cuda {

Staging::Staging(const Stream& stream, size_t chunkBytes)
    : stream_(stream),
      chunkBytes_(chunkBytes),
      chunks_{Chunk{PinnedBuffer<std::byte>(chunkBytes, stream.device()), Event(stream.device())},
              Chunk{PinnedBuffer<std::byte>(chunkBytes, stream.device()), Event(stream.device())}} {
  requireArgument(chunkBytes > 0, "A staging chunk needs at least one byte.");
}

void Staging::uploadBytes(std::byte* target, std::span<const std::byte> source) {
  for (size_t offset = 0; offset < source.size(); offset += chunkBytes_) {
    const size_t bytes = std::min(chunkBytes_, source.size() - offset);
    Chunk& chunk = chunkFor(offset);
    chunk.copied.synchronize();
    std::memcpy(chunk.memory.data(), source.data() + offset, bytes);
    detail::copyBytes(stream_, target + offset, chunk.memory.data(), bytes, cudaMemcpyHostToDevice);
    chunk.copied.record(stream_);
  }
}

void Staging::downloadBytes(const std::byte* source, std::span<std::byte> target) {
  const auto bytesAt = [&](size_t offset) { return std::min(chunkBytes_, target.size() - offset); };
  const auto request = [&](size_t offset) {
    if (offset >= target.size()) return;
    Chunk& chunk = chunkFor(offset);
    detail::copyBytes(stream_, chunk.memory.data(), source + offset, bytesAt(offset), cudaMemcpyDeviceToHost);
    chunk.copied.record(stream_);
  };
  request(0);
  for (size_t offset = 0; offset < target.size(); offset += chunkBytes_) {
    request(offset + chunkBytes_);
    Chunk& chunk = chunkFor(offset);
    chunk.copied.synchronize();
    std::memcpy(target.data() + offset, chunk.memory.data(), bytesAt(offset));
  }
}

}  // namespace ketwork::cuda
