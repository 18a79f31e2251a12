#pragma once

#include "common/binding/exports.h"
#include "tensornet/contraction/arena.h"

namespace ketwork::contraction {

void exportContraction(binding::Exports exports, Device device);

}  // namespace ketwork::contraction
