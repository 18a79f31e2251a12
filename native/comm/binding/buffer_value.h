#pragma once

#include <napi.h>

#include <cstddef>
#include <functional>

#include "comm/buffer.h"
#include "common/binding/exports.h"

namespace ketwork::comm {

/// The handle for `nativeBuffer` in comm/buffers.ts. Unlike other native objects, it passes between the two addons.
/// `ownBytes` is what the garbage collector would free with it.
Napi::Value wrapBuffer(Napi::Env env, Buffer buffer, size_t ownBytes = 0);

Buffer bufferFrom(const binding::Value& value);

/// The `bytes` of a buffer that start at `offset`.
Buffer partOf(Buffer buffer, const binding::Value& offset, size_t bytes);

/// How one addon reaches its kind of memory.
struct MemoryAccess {
  std::function<Buffer(size_t bytes, const binding::Value& device)> allocate;
  std::function<void(const Buffer& source, std::byte* target)> read;
  std::function<void(const Buffer& target, const std::byte* source)> write;
  bool isDevice;
};

/// `allocate`, `describe`, `read`, `write` and `dispose`.
void exportBuffers(binding::Exports exports, const MemoryAccess& access);

}  // namespace ketwork::comm
