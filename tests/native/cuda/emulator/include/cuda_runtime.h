#pragma once

// Stands in for the toolkit's header of this name. It declares only what is emulated.
#include "emulator/include/device_functions.h"
#include "emulator/include/device_math.h"
#include "emulator/include/runtime_api.h"
