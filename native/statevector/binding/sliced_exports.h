#pragma once

#include "common/binding/exports.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// The `SlicedFunctions` of native/statevector/sliced/functions.ts.
void exportSliced(binding::Exports exports, Engine engine);

}  // namespace ketwork::statevector
