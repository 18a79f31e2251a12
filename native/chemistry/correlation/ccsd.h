#pragma once

#include "chemistry/correlation/reference.h"

namespace ketwork::chemistry {

/// The total energy of coupled cluster with singles and doubles, for all electrons.
double ccsdEnergy(const Integrals& integrals, const Reference& reference, const Context& context);

}  // namespace ketwork::chemistry
