#pragma once

#include <memory>

#include "decoders/bp/engine.h"

namespace ketwork::decoders {

/// `mostThreads` caps the threads of a shot's block, which come in whole warps.
std::unique_ptr<BpEngine> makeCudaEngine(const BpModel& model, uint32_t mostThreads);

}  // namespace ketwork::decoders
