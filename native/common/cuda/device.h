#pragma once

#include <cuda_runtime.h>

#include <cstddef>

namespace ketwork::cuda {

/// Throws, with CUDA's reason, where there is no driver or no device.
int deviceCount();

int deviceAttribute(int device, cudaDeviceAttr attribute);

/// Bytes.
size_t freeDeviceMemory(int device);
size_t totalDeviceMemory(int device);

/// Makes a device current while it lives. The current device belongs to a host thread, and jobs move between threads,
/// so nothing here relies on it: streams and buffers know their device and select it for each call.
class DeviceScope {
 public:
  explicit DeviceScope(int device);
  ~DeviceScope();
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;

 private:
  int device_;
  int previous_ = 0;
};

}  // namespace ketwork::cuda
