#pragma once

#include "common/binding/exports.h"

namespace ketwork::comm {

/// The process's one link to other ranks.
void exportLink(binding::Exports exports);

void exportHostBuffers(binding::Exports exports);

/// In the CUDA addon.
void exportDeviceBuffers(binding::Exports exports);

}  // namespace ketwork::comm
