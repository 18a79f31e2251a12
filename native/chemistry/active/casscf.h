#pragma once

#include "chemistry/active/active_space.h"

namespace ketwork::chemistry {

/// Rotates `orbitals` to the nearby minimum of the active space's ground-state energy, and gives that energy.
double optimizeActiveSpace(const Integrals& integrals, BySpin& orbitals, const ActiveSpace& space,
                           const Context& context);

}  // namespace ketwork::chemistry
