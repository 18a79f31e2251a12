#pragma once

#include "common/binding/exports.h"

namespace ketwork::mps {

/// The functions that native/mps/functions.ts describes.
void exportChains(binding::Exports exports);

}  // namespace ketwork::mps
