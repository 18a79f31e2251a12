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
/// so nothing here relies on it: streams and buffers know their device and select it for each call. A call made
/// without one would set up a context, of hundreds of megabytes, on GPU 0.
class DeviceScope {
 public:
  explicit DeviceScope(int device) : DeviceScope(device, true) {}
  ~DeviceScope();
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;

 private:
  friend class ReleaseScope;

  DeviceScope(int device, bool isChecked);

  int device_;
  int previous_ = 0;
};

/// A `DeviceScope` for destructors: it does not throw.
class ReleaseScope : DeviceScope {
 public:
  explicit ReleaseScope(int device) : DeviceScope(device, false) {}
};

}  // namespace ketwork::cuda
