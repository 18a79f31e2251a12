#include "emulator/controls.h"

#include <string>
#include <vector>

#include "common/bits.h"
#include "emulator/arena.h"
#include "emulator/machine.h"
#include "example.h"
#include "passes.h"
#include "scenarios/scenario.h"

namespace ketwork::emulator {
namespace {

ThreadOrder readThreadOrder(const binding::Value& value) {
  const std::string name = value.string();
  if (name == "forward") return ThreadOrder::kForward;
  if (name == "reverse") return ThreadOrder::kReverse;
  if (name != "alternating") value.refuse(R"("forward", "reverse" or "alternating")");
  return ThreadOrder::kAlternating;
}

Napi::Value configure(const binding::Arguments& arguments) {
  const binding::Value given = arguments.at(0, "settings");
  const auto read = [&](const char* name, auto& setting, int64_t highest) {
    if (!given.field(name).isUndefined()) setting = given.field(name).integer(0, highest);
  };
  read("deviceCount", settings().deviceCount, kMaxDevices);
  read("concurrentBlocks", settings().concurrentBlocks, kMultiprocessors);
  read("deviceMemory", settings().deviceMemory, binding::Value::kMaxSafeInteger);
  read("allocationsBeforeFailure", settings().allocationsBeforeFailure, binding::Value::kMaxSafeInteger);
  if (!given.field("threadOrder").isUndefined()) settings().threadOrder = readThreadOrder(given.field("threadOrder"));
  return arguments.env().Undefined();
}

Napi::Value usage(const binding::Arguments& arguments) {
  size_t bytes = 0;
  for (int owner = kHost; owner < kMaxDevices; ++owner) bytes += Arena::instance().bytesHeldBy(owner);
  Napi::Object result = Napi::Object::New(arguments.env());
  result["allocatedBytes"] = static_cast<double>(bytes);
  result["launches"] = static_cast<double>(settings().launches);
  Napi::Array contexts = Napi::Array::New(arguments.env());
  for (int device = 0; device < kMaxDevices; ++device) {
    if (hasBit(settings().contexts, device)) contexts[contexts.Length()] = device;
  }
  result["contexts"] = contexts;
  return result;
}

binding::Task runScenario(const binding::Arguments& arguments) {
  const Scenario scenario = findScenario(arguments.at(0, "name").string());
  const Numbers input = arguments.at(1, "input").copy<double>();
  return binding::makeTask([scenario, input](Progress& /*progress*/) { return scenario(input); },
                           binding::toTypedArray<Numbers>);
}

}  // namespace

void exportControls(binding::Exports exports) {
  exports.function("configure", configure);
  exports.function("usage", usage);
  exports.function("reset", [](const binding::Arguments& arguments) {
    resetMachine();
    return arguments.env().Undefined();
  });
  exports.function("planPasses", planPasses);
  exports.function("loadExample", loadExample);
  exports.function("loadUnionFind", loadUnionFind);
  exports.task("runScenario", runScenario);
}

}  // namespace ketwork::emulator
