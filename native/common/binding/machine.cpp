#include "common/binding/machine.h"

#include "common/machine_limits.h"
#include "common/simd.h"
#include "common/thread_pool.h"

namespace ketwork {

void exportMachine(binding::Exports exports) {
  exports.function("info", [](const binding::Arguments& arguments) {
    Napi::Object info = Napi::Object::New(arguments.env());
    info["simd"] = simdName();
    info["threads"] = threadCount();
    info["totalMemory"] = static_cast<double>(totalMemory());
    info["availableMemory"] = static_cast<double>(availableMemory());
    return info;
  });
  exports.function("setMemoryCeiling", [](const binding::Arguments& arguments) {
    setMemoryCeiling(arguments.at(0, "bytes").integer(0, binding::Value::kMaxSafeInteger));
    return arguments.env().Undefined();
  });
  exports.function("setThreadCount", [](const binding::Arguments& arguments) {
    setThreadCount(static_cast<int>(arguments.at(0, "threads").integer(1, INT32_MAX)));
    return arguments.env().Undefined();
  });
}

}  // namespace ketwork
