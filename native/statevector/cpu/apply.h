#pragma once

#include "statevector/cpu/amplitudes.h"
#include "statevector/state.h"

namespace ketwork::statevector {

template <typename Real>
void applyGates(Amplitudes<Real>& amplitudes, GateList gates, const FusionLimits& limits, Progress& progress);

}  // namespace ketwork::statevector
