#pragma once

#include "common/binding/exports.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// The `BatchFunctions` of native/statevector/batch-functions.ts.
void exportBatches(binding::Exports exports, Engine engine);

}  // namespace ketwork::statevector
