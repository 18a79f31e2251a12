#pragma once

// What the CPU addon and the CUDA addon have in common.

#include <memory>

#include "common/binding/exports.h"
#include "stabilizer/program.h"
#include "stabilizer/sampler.h"

namespace ketwork::stabilizer {

Program readProgram(const binding::Value& value);

using MakeCircuitSampler = std::shared_ptr<Sampler> (*)(Program program, bool keepsMeasurements);

/// Exports `createCircuitSampler`, `draw`, `take` and `disposeSampler`.
void exportSampling(binding::Exports exports, MakeCircuitSampler makeSampler);

}  // namespace ketwork::stabilizer
