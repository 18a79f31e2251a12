#pragma once

#include "common/binding/exports.h"

namespace ketwork::statevector {

/// The `Engine` of native/statevector/engine.ts.
void exportCpuEngine(binding::Exports exports);

}  // namespace ketwork::statevector
