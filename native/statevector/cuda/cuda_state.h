#pragma once

#include "statevector/state.h"

namespace ketwork::statevector {

/// States that live in a GPU's memory. Only gates and results cross the bus.
Engine cudaEngine();

}  // namespace ketwork::statevector
