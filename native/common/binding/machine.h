#pragma once

#include "common/binding/exports.h"

namespace ketwork {

/// `info()`, `setMemoryCeiling(bytes)` and `setThreadCount(count)`.
void exportMachine(binding::Exports exports);

}  // namespace ketwork
