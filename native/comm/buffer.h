#pragma once

#include <cstddef>
#include <memory>

#include "common/memory.h"

namespace ketwork::comm {

constexpr int kHost = -1;

/// Native memory that a communicator can send from and receive into.
struct Buffer {
  std::byte* data = nullptr;
  size_t bytes = 0;
  /// `kHost`, or the number of a GPU.
  int device = kHost;
  /// Keeps `data` alive. A message in flight holds a copy.
  std::shared_ptr<void> owner;
};

/// Zeros, in the host's memory.
inline Buffer hostBuffer(size_t bytes) {
  const auto memory = std::make_shared<ZeroedBuffer>(bytes);
  return {.data = memory->as<std::byte>(), .bytes = bytes, .owner = memory};
}

}  // namespace ketwork::comm
