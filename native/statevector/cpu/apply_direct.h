#pragma once

#include "common/progress.h"
#include "statevector/cpu/amplitudes.h"
#include "statevector/gate.h"

namespace ketwork::statevector {

/// Applies one gate in plain loops, with no plan: for gates too wide for a tile, and states too small to repay one.
template <typename Real>
void applyDirect(Amplitudes<Real>& amplitudes, const Gate& gate, const Progress& progress);

}  // namespace ketwork::statevector
