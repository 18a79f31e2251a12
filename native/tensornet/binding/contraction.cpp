#include "tensornet/binding/contraction.h"

#include <memory>
#include <vector>

#include "common/binding/handle.h"
#include "common/memory.h"
#include "tensornet/contraction/executor.h"

namespace ketwork::contraction {
namespace {

using binding::Arguments;
using binding::Value;
using ExecutorHandle = binding::Handle<Executor>;

constexpr int64_t kMaxDeviceId = 1023;

/// `create({ isComplex, isSingle, size, deviceId }, code)`. The size is judged first, since it may be past 2^53.
Napi::Value create(const Arguments& arguments, const Device& device) {
  const Value settings = arguments.at(0, "settings");
  const ElementType type{settings.field("isComplex").boolean(), settings.field("isSingle").boolean()};
  const auto deviceId = static_cast<int>(settings.field("deviceId").integer(0, kMaxDeviceId));
  const Value sizeValue = settings.field("size");
  device.requireRoom(sizeValue.number() * static_cast<double>(type.bytes()), deviceId);
  const uint64_t size = sizeValue.integer(1, Value::kMaxSafeInteger);
  Program program = readProgram(arguments.at(1, "code").view<const double>(), size);
  const uint64_t onHost = (device.isHost ? size : 0) + program.resultSize;
  requireMemory(static_cast<double>(onHost * type.bytes()), "The contraction, with a copy of its result,", kMemoryCure);
  auto executor = std::make_shared<Executor>(std::move(program), type, device.makeArena(type, size, deviceId));
  return ExecutorHandle::wrap(arguments.env(), std::move(executor), size * type.bytes());
}

/// The arguments of `write` and `read`: `(handle, start, data)`.
struct Transfer {
  std::shared_ptr<Executor> executor;
  uint64_t start;
  std::span<std::byte> bytes;

  explicit Transfer(const Arguments& arguments)
      : executor(ExecutorHandle::from(arguments.at(0, "handle")).lock()),
        start(arguments.at(1, "start").integer(0, Value::kMaxSafeInteger)) {
    const Value data = arguments.at(2, "data");
    bytes = executor->type().isSingle ? std::as_writable_bytes(data.view<float>())
                                      : std::as_writable_bytes(data.view<double>());
  }
};

/// `run(handle, slices, refreshes)`.
binding::Task prepareRun(const Arguments& arguments) {
  std::vector<SliceRange> slices;
  for (const Value& range : arguments.at(1, "slices").members()) {
    const auto field = [&](const char* name) -> uint64_t {
      return range.field(name).integer(0, Value::kMaxSafeInteger);
    };
    slices.push_back({field("first"), field("step"), field("count")});
  }
  const bool refreshes = arguments.at(2, "refreshes").boolean();
  const std::shared_ptr<Executor> executor = ExecutorHandle::from(arguments.at(0, "handle")).lock();
  return binding::makeTask([=](Progress& progress) { executor->run(slices, refreshes, progress); });
}

}  // namespace

void exportContraction(binding::Exports exports, Device device) {
  exports.function("create", [device](const Arguments& arguments) { return create(arguments, device); });
  exports.function("write", [](const Arguments& arguments) {
    const Transfer transfer(arguments);
    transfer.executor->write(transfer.start, transfer.bytes);
    return arguments.env().Undefined();
  });
  exports.function("read", [](const Arguments& arguments) {
    const Transfer transfer(arguments);
    transfer.executor->read(transfer.start, transfer.bytes);
    return arguments.env().Undefined();
  });
  exports.task("run", prepareRun);
  exports.function("dispose", binding::disposeHandle<Executor>);
}

}  // namespace ketwork::contraction
