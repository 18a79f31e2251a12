#pragma once

#include "common/binding/exports.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// The `Engine` of native/statevector/engine.ts.
void exportEngine(binding::Exports exports, Engine engine);

}  // namespace ketwork::statevector
