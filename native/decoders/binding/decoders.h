#pragma once

#include "common/binding/exports.h"

namespace ketwork {

/// Typed in native/decoders/loader.ts.
void exportDecoders(binding::Exports exports);
void exportCudaDecoders(binding::Exports exports);

}  // namespace ketwork
