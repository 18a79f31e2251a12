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

/// The driver's `cuDevicePrimaryCtxGetState`, which the runtime does not wrap.
using GetContextState = int (*)(int device, unsigned* flags, int* active);

GetContextState findGetContextState() {
  void* function = nullptr;
#if CUDART_VERSION >= 12050
  discard(cudaGetDriverEntryPointByVersion("cuDevicePrimaryCtxGetState", &function, 12000, cudaEnableDefault));
#else
  discard(cudaGetDriverEntryPoint("cuDevicePrimaryCtxGetState", &function, cudaEnableDefault));
#endif
  return reinterpret_cast<GetContextState>(function);
}

bool mayHaveContext(int device) {
  static const GetContextState getState = findGetContextState();
  unsigned flags = 0;
  int active = 0;
  return getState == nullptr || getState(device, &flags, &active) != 0 || active != 0;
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

DeviceScope::DeviceScope(int device, bool isChecked) : device_(device) {
  cudaError_t status = cudaGetDevice(&previous_);
  if (status == cudaSuccess && previous_ != device_) status = cudaSetDevice(device_);
  if (isChecked) check(status, "select the GPU");
  discard(status);
}

DeviceScope::~DeviceScope() {
  // A thread that never chose a device reports GPU 0, and selecting that would make a context on it.
  if (previous_ != device_ && mayHaveContext(previous_)) discard(cudaSetDevice(previous_));
}

}  // namespace ketwork::cuda
