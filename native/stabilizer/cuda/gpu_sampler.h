#pragma once

#include <memory>

#include "stabilizer/program.h"
#include "stabilizer/sampler.h"

namespace ketwork::stabilizer {

std::shared_ptr<Sampler> makeGpuSampler(Program program, bool keepsMeasurements);

}  // namespace ketwork::stabilizer
