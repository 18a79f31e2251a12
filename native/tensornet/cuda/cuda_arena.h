#pragma once

#include "tensornet/contraction/arena.h"

namespace ketwork::contraction {

Device cudaDevice();

}  // namespace ketwork::contraction
