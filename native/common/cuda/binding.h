#pragma once

#include "common/binding/exports.h"

namespace ketwork::cuda {

/// `count()`, `describe(device)`, `freeMemory(device)` and `probe(device)`.
void exportDevices(binding::Exports exports);

/// Reads the index of a device that exists.
int deviceIndex(const binding::Value& value);

}  // namespace ketwork::cuda
