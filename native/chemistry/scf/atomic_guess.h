#pragma once

#include "chemistry/integrals/molecular.h"

namespace ketwork::chemistry {

/// The density of one spin in neutral, spherical atoms that do not interact. Atoms of one element have equal shells.
Matrix atomicDensities(std::span<const Atom> atoms, const Context& context);

}  // namespace ketwork::chemistry
