#include "common/cuda/binding.h"

#include <string>

#include "common/cuda/device.h"
#include "common/cuda/probe.h"
#include "common/cuda/status.h"

namespace ketwork::cuda {
namespace {

Napi::Value describe(const binding::Arguments& arguments) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, deviceIndex(arguments.at(0, "device"))), "describe the GPU");
  Napi::Object description = Napi::Object::New(arguments.env());
  description["name"] = std::string(properties.name);
  description["computeCapability"] = std::to_string(properties.major) + "." + std::to_string(properties.minor);
  description["multiprocessors"] = properties.multiProcessorCount;
  description["totalMemory"] = static_cast<double>(properties.totalGlobalMem);
  return description;
}

}  // namespace

int deviceIndex(const binding::Value& value) {
  return static_cast<int>(value.integer(0, deviceCount() - 1));
}

void exportDevices(binding::Exports exports) {
  exports.function(
      "count", [](const binding::Arguments& arguments) { return Napi::Number::New(arguments.env(), deviceCount()); });
  exports.function("describe", describe);
  exports.function("freeMemory", [](const binding::Arguments& arguments) {
    const size_t bytes = freeDeviceMemory(deviceIndex(arguments.at(0, "device")));
    return Napi::Number::New(arguments.env(), static_cast<double>(bytes));
  });
  exports.function("probe", [](const binding::Arguments& arguments) {
    probeDevice(deviceIndex(arguments.at(0, "device")));
    return arguments.env().Undefined();
  });
}

}  // namespace ketwork::cuda
