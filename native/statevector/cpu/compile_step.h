#pragma once

#include "statevector/cpu/tile_code.h"
#include "statevector/cpu/tile_layout.h"
#include "statevector/plan/pass.h"

namespace ketwork::statevector {

template <typename Real>
StepCode<Real> compileStep(const Step& step, const TileLayout& layout);

}  // namespace ketwork::statevector
