#include <memory>

#include "comm/binding/buffer_value.h"
#include "comm/binding/exports.h"
#include "common/cuda/binding.h"
#include "common/cuda/buffer.h"

namespace ketwork::comm {
namespace {

Buffer allocateOnDevice(size_t bytes, const binding::Value& device) {
  const cuda::Stream stream(cuda::deviceIndex(device));
  const auto memory = std::make_shared<cuda::DeviceBuffer<std::byte>>(stream, bytes);
  memory->zero(stream);
  stream.synchronize();
  return {memory->data(), bytes, stream.device(), memory};
}

void copyNow(const Buffer& buffer, void* target, const void* source, cudaMemcpyKind kind) {
  const cuda::Stream stream(buffer.device);
  cuda::detail::copyBytes(stream, target, source, buffer.bytes, kind);
  stream.synchronize();
}

void download(const Buffer& source, std::byte* target) {
  copyNow(source, target, source.data, cudaMemcpyDeviceToHost);
}

void upload(const Buffer& target, const std::byte* source) {
  copyNow(target, target.data, source, cudaMemcpyHostToDevice);
}

}  // namespace

void exportDeviceBuffers(binding::Exports exports) {
  exportBuffers(exports, {.allocate = allocateOnDevice, .read = download, .write = upload, .isDevice = true});
}

}  // namespace ketwork::comm
