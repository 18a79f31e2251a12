#pragma once

#include "tensornet/contraction/arena.h"

namespace ketwork::contraction {

Device cpuDevice();

}  // namespace ketwork::contraction
