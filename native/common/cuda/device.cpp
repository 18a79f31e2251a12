#include "common/cuda/device.h"

#include <utility>

#include "common/cuda/status.h"

namespace ketwork::cuda {
namespace {

std::pair<size_t, size_t> measureMemory(int device) {
  const DeviceScope scope(device);
  size_t free = 0;
  size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "measure the GPU's memory");
  return {free, total};
}

}  // namespace

int deviceCount() {
  int count = 0;
  check(cudaGetDeviceCount(&count), "find a GPU");
  return count;
}

int deviceAttribute(int device, cudaDeviceAttr attribute) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, attribute, device), "describe the GPU");
  return value;
}

size_t freeDeviceMemory(int device) {
  return measureMemory(device).first;
}

size_t totalDeviceMemory(int device) {
  return measureMemory(device).second;
}

DeviceScope::DeviceScope(int device) : device_(device) {
  check(cudaGetDevice(&previous_), "find the current GPU");
  if (previous_ != device_) check(cudaSetDevice(device_), "select the GPU");
}

DeviceScope::~DeviceScope() {
  if (previous_ != device_) discard(cudaSetDevice(previous_));
}

}  // namespace ketwork::cuda
