#include "stabilizer/binding/sampling.h"

#include <cstring>

#include "common/binding/handle.h"

namespace ketwork::stabilizer {

using binding::Arguments;
using binding::Value;
using SamplerHandle = binding::Handle<Sampler>;

Program readProgram(const Value& value) {
  // Reading a field may run JavaScript, so all are read before any view is taken.
  const Value instructions = value.field("instructions");
  const Value targets = value.field("targets");
  const Value arguments = value.field("args");
  return {instructions.view<const uint32_t>(), targets.view<const uint32_t>(), arguments.copy<double>()};
}

void exportSampling(binding::Exports exports, MakeCircuitSampler makeSampler) {
  exports.function("createCircuitSampler", [makeSampler](const Arguments& arguments) {
    const bool keepsMeasurements = arguments.at(1, "keepsMeasurements").boolean();
    return SamplerHandle::wrap(arguments.env(), makeSampler(readProgram(arguments.at(0, "program")), keepsMeasurements),
                               0);
  });
  exports.task("draw", [](const Arguments& arguments) {
    const uint64_t seed = arguments.at(1, "seed").seed();
    const uint64_t firstBatch = arguments.at(2, "firstBatch").integer(0, Value::kMaxSafeInteger);
    const uint64_t shots = arguments.at(3, "shots").integer(0, INT32_MAX);
    const auto sampler = SamplerHandle::from(arguments.at(0, "sampler")).lock();
    return binding::makeTask([=](Progress& progress) { sampler->draw(seed, firstBatch, shots, progress); });
  });
  exports.function("take", [](const Arguments& arguments) {
    SamplerHandle& handle = SamplerHandle::from(arguments.at(0, "sampler"));
    const auto sampler = handle.lock();
    const auto rows = sampler->table(static_cast<Table>(arguments.at(1, "table").integer(0, kNumTables - 1)));
    const std::span<uint8_t> target = arguments.at(2, "target").view<uint8_t>();
    requireArgument(target.size() == rows.size(), "`target` must be as long as the rows that were drawn.");
    if (!rows.empty()) std::memcpy(target.data(), rows.data(), rows.size());
    handle.setBytes(arguments.env(), sampler->bytes());
    return arguments.env().Undefined();
  });
  exports.function("disposeSampler", binding::disposeHandle<Sampler>);
}

}  // namespace ketwork::stabilizer
