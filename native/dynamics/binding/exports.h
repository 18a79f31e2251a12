#pragma once

#include "common/binding/exports.h"
#include "dynamics/device.h"

namespace ketwork::dynamics {

/// The functions of `DynamicsFunctions` in native/dynamics/functions.ts, on one kind of device.
void exportEngine(binding::Exports exports, DeviceFactory makeDevice);

}  // namespace ketwork::dynamics
