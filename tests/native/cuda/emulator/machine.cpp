#include "emulator/machine.h"

#include <array>
#include <mutex>
#include <string_view>
#include <utility>

namespace ketwork::emulator {
namespace {

struct Faults {
  std::mutex mutex;
  std::array<Failure, kMaxDevices> ofDevice;
};

/// Never destroyed, like all of the emulator's shared state: a kernel may still be running when the process exits.
Faults& faults() {
  static auto* const instance = new Faults;
  return *instance;
}

thread_local Failure latestFailure;
thread_local int selectedDevice = 0;

cudaError_t requireDevice(int device) {
  if (settings().deviceCount == 0) return fail(cudaErrorNoDevice, "no CUDA-capable device is detected");
  if (device < 0 || device >= settings().deviceCount) return fail(cudaErrorInvalidDevice, "invalid device ordinal");
  return cudaSuccess;
}

}  // namespace

Settings& settings() {
  static Settings instance;
  return instance;
}

void resetMachine() {
  const Settings defaults;
  settings().deviceCount = defaults.deviceCount.load();
  settings().deviceMemory = defaults.deviceMemory.load();
  settings().threadOrder = defaults.threadOrder.load();
  settings().allocationsBeforeFailure = defaults.allocationsBeforeFailure.load();
  settings().concurrentBlocks = defaults.concurrentBlocks.load();
  settings().launches = 0;
  settings().contexts = 0;
  const std::lock_guard lock(faults().mutex);
  faults().ofDevice = {};
}

cudaError_t fail(cudaError_t status, std::string reason) {
  latestFailure = {status, std::move(reason)};
  return status;
}

void ruinDevice(int device, const Failure& failure) {
  const std::lock_guard lock(faults().mutex);
  if (faults().ofDevice[device].status == cudaSuccess) faults().ofDevice[device] = failure;
}

cudaError_t deviceStatus(int device) {
  if (const cudaError_t status = requireDevice(device)) return status;
  const std::lock_guard lock(faults().mutex);
  const Failure& fault = faults().ofDevice[device];
  return fault.status == cudaSuccess ? cudaSuccess : fail(fault.status, fault.reason);
}

int currentDevice() {
  settings().contexts |= 1U << selectedDevice;
  return selectedDevice;
}

}  // namespace ketwork::emulator

using namespace ketwork::emulator;

const char* cudaGetErrorName(cudaError_t status) {
  constexpr const char* kNames[] = {
      "cudaSuccess",
      "cudaErrorInvalidValue",
      "cudaErrorMemoryAllocation",
      "cudaErrorInvalidConfiguration",
      "cudaErrorInsufficientDriver",
      "cudaErrorNoDevice",
      "cudaErrorInvalidDevice",
      "cudaErrorNoKernelImageForDevice",
      "cudaErrorInvalidResourceHandle",
      "cudaErrorNotReady",
      "cudaErrorIllegalAddress",
      "cudaErrorMisalignedAddress",
      "cudaErrorLaunchFailure",
  };
  static_assert(std::size(kNames) == cudaErrorLaunchFailure + 1);
  return kNames[status];
}

const char* cudaGetErrorString(cudaError_t status) {
  return status == latestFailure.status ? latestFailure.reason.c_str() : cudaGetErrorName(status);
}

cudaError_t cudaGetLastError() {
  return std::exchange(latestFailure.status, cudaSuccess);
}

cudaError_t cudaGetDeviceCount(int* count) {
  *count = settings().deviceCount;
  return requireDevice(0);
}

cudaError_t cudaGetDevice(int* device) {
  *device = selectedDevice;
  return requireDevice(0);
}

cudaError_t cudaSetDevice(int device) {
  if (const cudaError_t status = requireDevice(device)) return status;
  selectedDevice = device;
  currentDevice();
  return cudaSuccess;
}

cudaError_t cudaGetDriverEntryPointByVersion(const char* name, void** function, unsigned /*version*/,
                                             unsigned long long /*flags*/) {
  if (std::string_view(name) != "cuDevicePrimaryCtxGetState") return fail(cudaErrorInvalidValue, "not emulated");
  *function = reinterpret_cast<void*>(+[](int device, unsigned* flags, int* active) {
    *flags = 0;
    *active = static_cast<int>(settings().contexts >> device & 1);
    return 0;
  });
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  *properties = {"Emulated GPU", 8, 0, kMultiprocessors, settings().deviceMemory};
  return requireDevice(device);
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  switch (attribute) {
    case cudaDevAttrMultiProcessorCount:
      *value = kMultiprocessors;
      break;
    case cudaDevAttrMaxSharedMemoryPerBlock:
      *value = kDefaultSharedBytes;
      break;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin:
      *value = kMaxSharedBytes;
      break;
  }
  return requireDevice(device);
}
