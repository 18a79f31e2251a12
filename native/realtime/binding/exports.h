#pragma once

#include "common/binding/exports.h"

namespace ketwork::realtime {

/// The CPU addon's part: shared segments.
void exportSegments(binding::Exports exports);

/// The CUDA addon's part: the kernel that answers a ring.
void exportRingKernels(binding::Exports exports);

}  // namespace ketwork::realtime
