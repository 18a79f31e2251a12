#include "decoders/binding/decoders.h"
#include "decoders/binding/shared.h"
#include "decoders/cuda/bp_engine.h"

namespace ketwork {

void exportCudaDecoders(binding::Exports exports) {
  exports.function("createBp", [](const binding::Arguments& arguments) {
    const uint32_t threads = decoders::readBpLimits(arguments.at(1, "settings")).threads;
    return decoders::createBp(arguments,
                              [threads](const decoders::BpModel& model) { return makeCudaEngine(model, threads); });
  });
  decoders::exportDecoding(exports);
}

}  // namespace ketwork
