#pragma once

#include <cstdint>
#include <vector>

#include "common/progress.h"
#include "stabilizer/program.h"
#include "stabilizer/tableau.h"

namespace ketwork::stabilizer {

/// Runs the program with its noise left out, taking 0 for each undetermined result. Returns the results, packed.
std::vector<uint8_t> runWithoutNoise(const Program& program, Tableau& tableau, const Progress& progress);

}  // namespace ketwork::stabilizer
