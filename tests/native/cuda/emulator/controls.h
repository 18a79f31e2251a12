#pragma once

#include "common/binding/exports.h"

namespace ketwork::emulator {

/// What tests/support/cuda-emulator.ts calls.
void exportControls(binding::Exports exports);

}  // namespace ketwork::emulator
