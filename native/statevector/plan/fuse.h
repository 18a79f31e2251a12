#pragma once

#include <vector>

#include "statevector/gate.h"

namespace ketwork::statevector {

/// Multiplies each small `matrix` gate into the lowered gates just before it, where the product costs less to apply.
/// Zeros cost nothing, so permutations and other sparse matrices fuse further than dense ones.
std::vector<Gate> fuse(std::vector<Gate> gates, int numQubits, int mostQubits);

}  // namespace ketwork::statevector
