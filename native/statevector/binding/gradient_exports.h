#pragma once

#include "common/binding/exports.h"
#include "statevector/state.h"

namespace ketwork::statevector {

/// The functions that native/statevector/engine-differentiator.ts calls.
void exportGradients(binding::Exports& exports, Engine engine);

}  // namespace ketwork::statevector
