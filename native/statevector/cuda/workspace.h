#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "common/cuda/buffer.h"
#include "common/cuda/staging.h"
#include "common/cuda/stream.h"

namespace ketwork::statevector::gpu {

/// What all states on one GPU share: a stream, which orders their work, pinned staging and scratch memory. Allocating
/// waits for the whole device, so a call that finds these large enough allocates nothing.
class Workspace {
 public:
  /// It lives as long as some state on that GPU does.
  static std::shared_ptr<Workspace> of(int device);

  explicit Workspace(int device);

  const cuda::Stream& stream() const { return stream_; }

 private:
  friend class Turn;

  std::mutex mutex_;
  cuda::Stream stream_;
  cuda::Staging staging_;
  std::vector<cuda::DeviceBuffer<std::byte>> scratch_;
};

/// Sole use of a workspace, for queueing some work. The scratch arrays that it hands out are good for that work alone.
class Turn {
 public:
  explicit Turn(Workspace& workspace) : workspace_(workspace), lock_(workspace.mutex_) {}

  const cuda::Stream& stream() const { return workspace_.stream_; }
  cuda::Staging& staging() const { return workspace_.staging_; }

  /// Device memory that starts as garbage.
  template <typename T>
  T* allocate(size_t count) {
    return reinterpret_cast<T*>(nextScratch(count * sizeof(T)).data());
  }

  /// `values` has been read when this returns.
  template <typename Values>
  const typename Values::value_type* upload(const Values& values) {
    const std::span bytes = std::as_bytes(std::span(values));
    cuda::DeviceBuffer<std::byte>& buffer = nextScratch(bytes.size());
    staging().upload(buffer, bytes);
    return reinterpret_cast<const typename Values::value_type*>(buffer.data());
  }

  /// Waits for the stream.
  template <typename T>
  void download(const T* source, std::span<T> target) const {
    staging().downloadBytes(reinterpret_cast<const std::byte*>(source), std::as_writable_bytes(target));
  }

  template <typename T>
  std::vector<T> download(const T* source, size_t count) const {
    std::vector<T> values(count);
    download(source, std::span(values));
    return values;
  }

  size_t numArrays() const { return numUsed_; }
  /// Gives back all arrays but the first `count`, for later work in this turn to use again.
  void keepArrays(size_t count) { numUsed_ = count; }

 private:
  cuda::DeviceBuffer<std::byte>& nextScratch(size_t bytes);

  Workspace& workspace_;
  std::lock_guard<std::mutex> lock_;
  size_t numUsed_ = 0;
};

}  // namespace ketwork::statevector::gpu
